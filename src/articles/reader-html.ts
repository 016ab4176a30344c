// Every function here takes sanitised HTML, in which each `<` begins a well-formed tag, so regular expressions are
// enough.

const BLOCK = "p|div|h\\d|ul|ol|li|blockquote|pre|table|figure";
const BREAKS_BETWEEN_BLOCKS = new RegExp(`(^|</(?:${BLOCK})>|<[ou]l\\b[^>]*>)(?:\\s*<br />)+`, "g");
const ENDS_PARAGRAPH = new RegExp(`</p>|<(${BLOCK}|d[ltd]|hr|details)\\b`, "g");
const LINKED_HEADING = /(<a [^>]*>)\s*(<h\d[^>]*>)((?:[^<]|<(?!\/?(?:h\d|a\b)))*)(<\/h\d>)\s*<\/a>/g;
/** A URL in text. The match ends before any entity except `&amp;`, and before trailing punctuation. */
const BARE_URL = /\bhttps?:\/\/(?:[\w\-.~:/?#@!$*+,;=%]|&amp;){0,2000}[\w/=]/g;
const TEXTLESS_LINK = /<a href="\w+:(?:\/\/)?([^/?#"]*)[/?#"][^>]*>((?:\s|<(?!\/?a\b)[^>]*>)*)<\/a>/g;

/**
 * Adapts an article's HTML to the reader's layout and to screen readers. `titleLevel` is the heading level of its
 * title.
 */
export function adaptArticleHtml(safe: string, titleLevel: number): string {
  return (
    labelImageLinks(linkify(demoteHeadings(removeSpacers(fixNesting(safe)), titleLevel)))
      // A screen reader would announce the empty corner of a table as a header.
      .replace(/<th\b([^>]*)>\s*<\/th>/g, "<td$1></td>")
      // What scrolls sideways must be within reach of the keyboard.
      .replace(/<(pre|table)\b/g, '<$1 tabindex="0"')
      // Leaving the page would lose the place in the stream.
      .replaceAll("<a href=", '<a target="_blank" href=')
  );
}

/**
 * Browsers close a `<p>` at the next block element, and make empty paragraphs and links of the leftover tags. This
 * drops each leftover `</p>`, and moves a link around a heading inside the heading.
 */
function fixNesting(safe: string): string {
  let inParagraph = false;
  return safe.replace(LINKED_HEADING, "$2$1$3</a>$4").replace(ENDS_PARAGRAPH, (tag, name?: string) => {
    const stray = !name && !inParagraph;
    inParagraph = name === "p";
    return stray ? "" : tag;
  });
}

/** Removes the empty paragraphs and line breaks that authors use as spacing, which the stylesheet already provides. */
function removeSpacers(safe: string): string {
  return safe
    .replace(/<(p|h\d)\b[^>]*>(?:\s|<br \/>)*<\/\1>/g, "")
    .replace(BREAKS_BETWEEN_BLOCKS, "$1")
    .replace(/(?:<br \/>\s*){3,}/g, "<br /><br />");
}

/** Headings go below the title without skipping a level, whichever the author used. */
function demoteHeadings(safe: string, titleLevel: number): string {
  const above: number[] = [];
  let level = titleLevel;
  return safe.replace(/<(\/?)h([1-6])\b/g, (_, end: string, used: string) => {
    if (!end) {
      while ((above.at(-1) ?? 0) >= Number(used)) above.pop();
      level = Math.min(6, titleLevel + above.push(Number(used)));
    }
    return `<${end}h${level}`;
  });
}

/** Video and podcast notes are often plain text, with their addresses written out. */
function linkify(safe: string): string {
  let literal = 0;
  return safe.replace(/<(\/?)(a|pre|code)\b[^>]*>|<[^>]*>|([^<]+)/g, (part, end, name, text) => {
    if (name) literal += end ? -1 : 1;
    return text && literal === 0
      ? part.replace(BARE_URL, '<a href="$&" rel="noopener noreferrer nofollow">$&</a>')
      : part;
  });
}

/** A screen reader has nothing to say for a link around a picture without a description, so it gets the site's name. */
function labelImageLinks(safe: string): string {
  return safe.replace(TEXTLESS_LINK, (link, site: string, content: string) =>
    / alt="\s*[^\s"]/.test(content) ? link : link.replace(">", () => ` aria-label="${site}">`),
  );
}

import type { Attributes, IOptions, Tag, Transformer } from "sanitize-html";
import { hasMarkup, plainText, textAsHtml } from "../text/plain-text.ts";
import { resolveLink } from "../text/url/links.ts";
import { depthGuard, NestingError } from "./nesting.ts";

const TAGS =
  `a abbr b blockquote br caption cite code dd del details div dl dt em figcaption figure h1 h2 h3 h4 h5 h6 hr i
  img ins kbd li mark ol p pre q rp rt ruby s samp small span strong sub summary sup table tbody td tfoot th thead tr u
  ul`.split(/\s+/);
/**
 * Hidden elements are renamed to this, and `withoutHidden` cuts them out. sanitize-html's `exclusiveFilter` would copy
 * the whole output for each one.
 */
const HIDDEN = "hidden";
const NON_TEXT_TAGS = "script style textarea select option button noscript template title svg object".split(" ");
const AS_DIV = /^(?:section|article|aside|header|footer|main|center|address)$/;
const LINE_NUMBERS = /(?:^|[\s-])(?:gutter|linenos?|lnt?|blob-num)(?:\s|$)/;
const LANGUAGE = /(?:\blang(?:uage)?-|\bbrush: ?)([\w#+-]{1,20})/;

/**
 * An article's HTML, safe to put into a page or a mail: only listed elements, no script, style, id or form, and only
 * absolute http(s) and mailto addresses. A player becomes a link, and a tracking pixel goes, as do the
 * elements for which `isLeftOut` holds.
 */
export async function sanitiseArticle(
  html: string,
  base: string | null,
  isLeftOut?: (name: string, attributes: Attributes) => boolean,
): Promise<string> {
  if (!hasMarkup(html)) return asParagraphs(html);
  const { default: sanitizeHtml } = await import("sanitize-html");
  const { enter, leave } = depthGuard();
  const options: IOptions = {
    onOpenTag: enter,
    onCloseTag: leave,
    allowedTags: [...TAGS, HIDDEN],
    nonTextTags: NON_TEXT_TAGS,
    allowedAttributes: {
      "*": ["dir", "lang"],
      a: ["href", "rel"],
      img: ["src", "alt", "title", "width", "height", "loading"],
      ol: ["start"],
      td: ["colspan", "rowspan"],
      th: ["colspan", "rowspan"],
      pre: ["class"],
      code: ["class"],
    },
    allowedSchemes: ["http", "https", "mailto"],
    transformTags: {
      iframe: asLink("Embedded content"),
      video: asLink("Video"),
      audio: asLink("Audio"),
      "*": (name, attributes) =>
        !NON_TEXT_TAGS.includes(name) && isLeftOut?.(name, attributes)
          ? { tagName: HIDDEN, attribs: {} }
          : rewrite(name, attributes, base),
    },
  };
  try {
    // A newline after a <br> only lays out the source, and would double every line of a code block.
    return withoutHidden(sanitizeHtml(html, options)).replace(/<br \/>\r?\n/g, "<br />");
  } catch (error) {
    if (error instanceof NestingError) return asParagraphs(html);
    throw error;
  }
}

function withoutHidden(safe: string): string {
  let depth = 0;
  const shown = safe.split(new RegExp(`(</?${HIDDEN}>)`)).filter((part, i) => {
    if (i % 2 === 0) return depth === 0;
    depth += part.startsWith("</") ? -1 : 1;
    return false;
  });
  return shown.join("");
}

function asLink(text: string): Transformer {
  return (_, { src, ...attribs }) =>
    src ? { tagName: "a", attribs: { ...attribs, href: src }, text } : { tagName: "span", attribs };
}

function rewrite(tagName: string, given: Attributes, base: string | null): Tag {
  const { class: classes = "", href, src, ...attribs } = given;
  // A tag that is not allowed keeps its name, because sanitize-html drops the text of `NON_TEXT_TAGS` by name.
  const allowed = TAGS.includes(tagName) || AS_DIV.test(tagName) || tagName === "tt";
  const hide = { tagName: allowed ? HIDDEN : tagName, attribs: {} };
  if (tagName === HIDDEN || "hidden" in given || /display:\s*none/.test(given.style ?? "")) return hide;
  if (LINE_NUMBERS.test(classes) && /^(?:td|span)$/.test(tagName)) return hide;

  if (tagName === "a") {
    const url = href?.startsWith("mailto:") ? href : resolveLink(href, base);
    if (!url) return { tagName: "span", attribs: {} };
    return { tagName, attribs: { href: url, rel: "noopener noreferrer nofollow" } };
  }
  if (tagName === "img") {
    const url = resolveLink(given["data-src"] ?? given["data-lazy-src"] ?? src, base);
    if (!url || /^[01]$/.test(given.width ?? "") || /^[01]$/.test(given.height ?? "")) return hide;
    return { tagName, attribs: { ...attribs, src: url, alt: given.alt ?? "", loading: "lazy" } };
  }
  const language = LANGUAGE.exec(classes)?.[1];
  if (language) attribs.class = `language-${language.toLowerCase()}`;
  // Older blogs mark a code block by its font alone.
  if (tagName === "div" && /font-family:\s*(?:monospace|consolas|menlo)/i.test(given.style ?? ""))
    return { tagName: "pre", attribs };
  return { tagName: AS_DIV.test(tagName) ? "div" : tagName === "tt" ? "code" : tagName, attribs };
}

function asParagraphs(html: string): string {
  return html
    .split(hasMarkup(html) ? /$^/ : /\n\s*\n/)
    .flatMap((part) => plainText(part).split("\n"))
    .map((line) => line && `<p>${textAsHtml(line)}</p>`)
    .join("");
}

// The frozen summary (`FrozenReading` in feed.ts). A change here edits old messages: new rules go into present/.
import { decodeEntities, oneLine } from "../../../text/characters.ts";
import { type Block, eachBlock, hasMarkup } from "../../../text/plain-text.ts";
import { truncate } from "../../../text/truncate.ts";
import { type Attributes, walkHtml } from "../../../text/walk-html.ts";

const MAX_LENGTH = 280;
/** Chinese, Japanese and Korean characters are as wide as two letters. */
const WIDE = /[\u3000-\u9fff\uac00-\ud7af\uff01-\uff60]/g;
/** Enough of a paragraph to fill a summary and still see a footer that begins inside it. */
const READ_AHEAD = 1500;
const BOILERPLATE_CLASS =
  /caption(?:-text)?(?:\s|$)|(?:^|\s)(?:(?:image|photo)-credit|feedflare|share(?:daddy|\b)|sharing|social|footnote|screen-reader|sr-only|more-link|read-?more|(?:ez-)?toc\b)/i;
const READ_MORE =
  "(?:Continue [Rr]eading|Keep [Rr]eading|Read (?:[Mm]ore|on|the (?:rest|full|whole)|[Ff]ull)|READ MORE|Weiterlesen|Lire la suite|Leer más|Seguir leyendo|Leia mais|Continua a leggere|Lees verder|Читать (?:дальше|далее))";
/** A quick test: a paragraph that does not match this skips the slower `FOOTERS`. */
const FOOTER_HINT = new RegExp(
  `${READ_MORE}|first|zuerst|premier|primei?ro|proviene|eerst|submitted|\\[link|^(?:Comments|Permalink|Source|Share|Tag|Filed|Article|.$)`,
);
const FOOTERS = [
  /\bThe (?:post|article) (?:(?!The post ).){1,400}? (?:appeared first|first appeared) on .{1,150}$/,
  /(?:Der Beitrag|L[’']article|Cet article|La entrada|O post|L[’']articolo|Het bericht) .{1,400}? (?:erschien zuerst auf|est apparu en premier sur|se publicó primero en|aparece primero en|apareceu primeiro em|proviene da|verscheen eerst op) .{1,150}$/,
  new RegExp(
    `(?:^|(?<=[.!?…\\])”"] ?))[[(]?${READ_MORE}(?:[^.!?]{0,150}[→»›>]|(?: (?:on|at|of|here|story|article|post|entry)\\b[^.!?]{0,40}(?:\\.\\w+)?)?)[ .…:!)\\]]*$`,
  ),
  /(?:^|(?<=[…\]] ))Continue reading\b.{0,200}$/,
  /\bsubmitted by \/?u\/\S+.{0,80}$|\[link\] \[(?:\d+ )?comments?\]$/,
  /^(?:Comments|Permalink|Source|Share this:?|Tags?: .*|Filed under:? .*|(?:Article|Comments) URL: \S+|[★∞#¶])$/,
];

type ElementTest = (attributes: Attributes) => boolean;

/**
 * The opening of an article as two or three lines of text, without captions, footers or its own title. Elements
 * for which `isUnseen` holds are left out too.
 */
export function summarise(html: string, title: string | null, isUnseen?: ElementTest): string | null {
  const opening = openingOf(html, title, isUnseen);
  // Some feeds escape their HTML twice, so that the first pass yields markup and not text.
  const escapedTwice = /^<[a-z!]/i.test(opening) && !hasMarkup(html) && hasMarkup(opening);
  const text = escapedTwice ? openingOf(decodeEntities(html.slice(0, 50_000)), title, isUnseen) : opening;
  return /[^\s\p{P}\p{Cf}]/u.test(text) ? shorten(text) : null;
}

/**
 * The summary of an entry that is only an image, such as a comic: its title or alt text, if that has over three words.
 */
export function imageCaption(html: string, title: string | null): string | null {
  let caption = "";
  walkHtml(html.slice(0, 20_000), {
    open(name, attributes) {
      if (name === "img") caption = oneLine(attributes.title || attributes.alt || "");
      return name === "img";
    },
  });
  return caption !== title && caption.split(" ").length > 3 ? shorten(caption) : null;
}

function shorten(text: string): string {
  const length = MAX_LENGTH - (text.slice(0, MAX_LENGTH / 2).match(WIDE)?.length ?? 0);
  return text.length > length
    ? truncate(text, length)
        .replace(/ ?[·–—-]…$/, "…")
        .replace(/([.!?。])…$/, "$1")
    : text;
}

function openingOf(html: string, title: string | null, isUnseen?: ElementTest): string {
  let summary = "";
  let previous: Block | undefined;
  const shouldSkip: typeof isBoilerplate = isUnseen
    ? (name, attributes) => isBoilerplate(name, attributes) || isUnseen(attributes)
    : isBoilerplate;
  eachBlock(html, READ_AHEAD, shouldSkip, (block) => {
    const text = withoutFooter(block.text);
    if (!text || (!summary && text === title)) return false;
    // Stop at a heading once the summary is half full, rather than end on the first words of the next section.
    if (/^h\d$/.test(block.tag) && summary.length >= MAX_LENGTH / 2) return true;
    summary += (previous ? separator(previous, block, summary) : "") + text;
    previous = block;
    return summary.length > MAX_LENGTH;
  });
  return summary.includes("&")
    ? oneLine(summary.replace(/&(?:#\w+|nbsp|[lr][sd]quo|[mn]dash|hellip);/g, decodeEntities))
    : summary;
}

export function isBoilerplate(name: string, attributes: Attributes): boolean {
  if (name === "figcaption" || name === "nav") return true;
  if (attributes.class && BOILERPLATE_CLASS.test(attributes.class) && !/\b(?:has|with)-/.test(attributes.class))
    return true;
  return attributes.hidden !== undefined || /display:\s*none/.test(attributes.style ?? "");
}

export function withoutFooter(text: string): string {
  const rest = FOOTER_HINT.test(text)
    ? FOOTERS.reduce((kept, footer) => kept.replace(footer, "").trimEnd(), text)
    : text;
  return /[\])]/.test(rest.slice(-1)) ? rest.replace(/ ?[[(](?:…|\.{3})[\])]$/, "…") : rest;
}

/** Keeps a heading or a list item from running into the words after it. */
function separator(previous: Block, next: Block, summary: string): string {
  if (/[.!?:;,…。！？]["”’)]?$/.test(summary)) return " ";
  if (/^h\d$/.test(previous.tag)) return ": ";
  return next.tag === "br" && /^\p{Ll}/u.test(next.text) ? " " : " · ";
}

import { type Span, spansOf, type Text } from "./message.ts";

/** Discord's 4,000 characters, less room for the markup around blocks. */
export const MAX_MESSAGE_LENGTH = 3600;

/** The longest URL that every platform takes in a link. */
export const MAX_URL = 2000;

/** The longest prefix that Discord's markdown needs on each line of a note, quote or list item. */
const LINE_MARK = "-# ".length;

/** An upper bound on the length of `text` once any adapter has escaped and marked it up. */
export function renderedLength(text: Text): number {
  return spansOf(text).reduce((sum, span) => sum + spanLength(span) + stylesLength(span), 4);
}

function stylesLength(span: Span): number {
  return typeof span !== "string" && "styles" in span ? 4 * (span.styles?.length ?? 0) : 0;
}

function spanLength(span: Span): number {
  if (typeof span === "string") {
    const count = (pattern: RegExp): number => span.match(pattern)?.length ?? 0;
    return span.length + count(/[^\p{L}\p{N}\s,'"?!]/gu) + count(/[\n\r\u2028\u2029]/g) * LINE_MARK;
  }
  switch (span.kind) {
    case "link":
      return spanLength(span.text) + spanLength(span.url) + 10;
    case "url":
      return spanLength(span.url) + 2;
    case "command":
      return span.name.length + (span.args?.length ?? 0) + 24;
    case "time":
    case "mention":
    case "channel":
      return 28;
    default:
      return spanLength(span.text) + 6;
  }
}

let graphemes: Intl.Segmenter | undefined;

/**
 * Shortens to at most `max` UTF-16 units with an ellipsis: at a word boundary if one is near, never inside a grapheme.
 */
export function truncate(text: string, max: number): string {
  if (text.length <= max) return text;
  const head = text.slice(0, graphemeStart(text, max - 1));
  const space = /\s/.test(text.charAt(head.length)) ? head.length : head.search(/\s\S*$/);
  return `${(space > max * 0.7 ? head.slice(0, space) : head).trimEnd().replace(/[,;:]$/, "")}…`;
}

function graphemeStart(text: string, index: number): number {
  // Below U+0300 nothing combines, and the segmenter is slow.
  if (text.charCodeAt(index) < 0x300 && text.charCodeAt(index - 1) < 0x300) return index;
  graphemes ??= new Intl.Segmenter();
  return graphemes.segment(text.slice(0, index + 2)).containing(index)?.index ?? index;
}

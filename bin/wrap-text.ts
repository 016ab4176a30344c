const MAX_WIDTH = 100;

/** Breaks a paragraph between words to fit a terminal, so that an address in it stays whole. */
export function wrapText(text: string, columns: number): string[] {
  const width = Math.max(20, Math.min(columns, MAX_WIDTH));
  const lines: string[] = [];
  for (const word of text.split(" ")) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < width) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines;
}

// A template is made ready for the Markdown parser. The entry's text never reaches the parser: each placeholder becomes
// one private-use character, a marker, which counts as a letter and so works inside any Markdown.
import { PLACEHOLDER, type Placeholder, placeholderNamed, placeholdersIn } from "../../options/template.ts";

const FIRST_MARKER = 0xe000;
const MARKERS = /([\uE000-\uE0FF])/g;
const FENCE = /^\s*(?:```|~~~)[^`]*$/;
const LIST_ITEM = /^\s*(?:[-*+]|\d+[.)])\s/;

export interface TemplateSource {
  markdown: string;
  /** Splits a piece of `markdown` into literal text and placeholders. */
  partsOf(text: string): (string | { name: Placeholder })[];
}

/** Leaves out each line whose placeholders are all empty. */
export function templateSource(template: string, isEmpty: (name: Placeholder) => boolean): TemplateSource {
  const lines = template
    .replace(MARKERS, "")
    .split("\n")
    .filter((line) => {
      const used = placeholdersIn(line);
      return used.length === 0 || !used.every(isEmpty);
    });
  const names: Placeholder[] = [];
  const markdown = withBlocksApart(lines).replace(PLACEHOLDER, (_, written: string) => {
    const name = placeholderNamed(written);
    return name ? String.fromCharCode(FIRST_MARKER + names.push(name) - 1) : "";
  });
  return {
    markdown,
    partsOf: (text) =>
      text
        .split(MARKERS)
        .filter(Boolean)
        .map((part) => {
          const name = names[part.charCodeAt(0) - FIRST_MARKER];
          return name ? { name } : part;
        }),
  };
}

/**
 * Markdown joins an unmarked line to the quote or list above it, and takes `---` for an underline, which nobody expects
 * in chat. `{text}` on a line of its own becomes a paragraph, which the entry's blocks can replace.
 */
function withBlocksApart(lines: string[]): string {
  let inCode = false;
  const kindOf = (line: string): string => {
    if (/^\s*(?:\{+\s*text\s*\}+|-{3,}|={3,})\s*$/i.test(line)) return `alone ${line}`;
    return line.startsWith(">") ? "quote" : LIST_ITEM.test(line) || line.startsWith("  ") ? "list" : "text";
  };
  const apart = lines.map((line, index) => {
    const gap = !inCode && kindOf(line) !== kindOf(lines[index - 1] ?? line) ? "\n" : "";
    if (FENCE.test(line)) inCode = !inCode;
    return gap + line;
  });
  return apart.join("\n");
}

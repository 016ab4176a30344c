import type { Prose } from "../chat/message.ts";
import { spansOf, type Text } from "../chat/message.ts";
import { textOfSpans } from "./spans.ts";

/** A block as the plain-text part of a mail shows it. */
export function plainBlock(block: Prose): string {
  const plain = (text: Text): string => textOfSpans(spansOf(text), true);
  switch (block.kind) {
    case "divider":
      return "* * *";
    case "heading":
      return `${plain(block.text)}\n${"-".repeat(Math.min(plain(block.text).length, 72))}`;
    case "code":
      return block.text.replace(/^/gm, "    ");
    case "quote":
      return plain(block.text).replace(/^/gm, "> ");
    case "list": {
      const { items, start, indent = 0 } = block;
      return items
        .map((item, i) => `${"   ".repeat(indent)}${start === undefined ? "*" : `${start + i}.`} ${plain(item)}`)
        .join("\n");
    }
    default:
      return plain(block.text);
  }
}

import { createElement } from "react";
import { flushSync } from "react-dom";
import { createRoot } from "react-dom/client";
import { type Block, Message } from "slack-blocks-to-jsx";
import "slack-blocks-to-jsx/dist/style.css";

/**
 * Drops `verbatim`. In Slack it only keeps bare URLs from becoming links, but slack-blocks-to-jsx would show raw
 * markup.
 */
function withoutVerbatim(blocks: Block[]): Block[] {
  return JSON.parse(JSON.stringify(blocks, (name, value) => (name === "verbatim" ? undefined : value)));
}

export function drawSlack(column: Element, messages: { blocks: Block[] }[], logo: string): void {
  const drawn = messages.map(({ blocks }, key) =>
    createElement(Message, {
      key,
      blocks: withoutVerbatim(blocks),
      logo,
      name: "Feedkeep",
      theme: "light",
      time: new Date(),
    }),
  );
  flushSync(() => createRoot(column).render(drawn));
}

import type { Block, Message, Span } from "../../src/chat/message.ts";
import type { Entry } from "../../src/sources/feed.ts";
import type { PageOffer } from "../../src/sources/fetcher.ts";
import { describeOffer } from "../../src/sources/page-feeds/offer-text.ts";
import { pluralize } from "../../src/text/plural.ts";
import { truncate } from "../../src/text/truncate.ts";
import { fitMessage } from "./fit-message.ts";

/** With longer links, the entries of several lists would not fit in one message. */
const MAX_LINK = 150;

/** Shows what would be followed on a page without a feed. `idOf` gives the id of the button for a list's index. */
export function offerMessage(offer: PageOffer, idOf: (index: number) => string): Message {
  const isChoice = offer.lists.length > 1;
  const lists = offer.lists.flatMap(({ label, count, first }, index): Block[] => {
    const name = isChoice ? `List ${index + 1}: ${label}` : (offer.title ?? label);
    return [
      {
        kind: "text",
        text: [{ kind: "strong", text: truncate(name, 70) }, ` · ${pluralize(count, "entry", "entries")}`],
      },
      { kind: "list", items: first.map((entry) => [entrySpan(entry, !isChoice || index === 0)]) },
    ];
  });
  const controls = offer.lists.map((_, index) => ({
    kind: "button" as const,
    id: idOf(index),
    label: isChoice ? `Follow this page: list ${index + 1}` : "Follow this page",
    style: index === 0 ? ("primary" as const) : undefined,
  }));
  return fitMessage([{ kind: "text", text: describeOffer(offer) }, ...lists, { kind: "controls", controls }]);
}

function entrySpan({ title, link }: Entry, linked: boolean): Span {
  const text = truncate(title ?? "An entry without a title", 80);
  return linked && link && link.length <= MAX_LINK ? { kind: "link", text, url: link } : text;
}

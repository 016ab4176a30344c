import type { Block, Card, Message, Span } from "../../chat/message.ts";
import { MAX_URL, renderedLength } from "../../chat/size.ts";
import type { Post } from "../load.ts";
import { postControls } from "./controls.ts";
import { headline, linkedHeadline } from "./headline.ts";
import { mentionSpans, pingsOf } from "./mentions.ts";
import { fillTemplate } from "./template.ts";

const HEADLINE = 200;

/** The layouts of a post, each plainer than the last. Each refusal moves it to the next; after the last it is `failed`. */
export const FALLBACK_LAYOUTS: ((post: Post, card: Card) => Message)[] = [
  styled,
  (post, card) => styled(post, { ...card, image: null, audio: null }),
  (post, card) => ({ blocks: [...opening(post, []), oneLiner(card), ...buttons(post)] }),
  (post, card) => ({
    blocks: [...opening(post, []), { kind: "text", text: `${card.feed}: ${headline(card, HEADLINE)}` }],
  }),
];

function styled(post: Post, card: Card): Message {
  const { style, text = "" } = post.options;
  const line = fillTemplate(text, card);
  const around = (...body: Block[]): Block[] => [...opening(post, line), ...body, ...buttons(post)];
  if (!style) return { blocks: around(card) };
  if (style === "compact" || !card.url || card.url.length > MAX_URL) return { blocks: around(oneLiner(card)) };
  const linked = line.some((span) => typeof span !== "string" && span.kind === "url");
  return {
    blocks: linked ? around() : around({ kind: "text", text: [{ kind: "url", url: card.url }] }),
    // The platform's preview would show the picture.
    preview: !card.sensitive && post.options.image !== "no",
  };
}

/** What stands above the entry: why it is posted, whom it pings, and the follow's own line. */
function opening(post: Post, line: Span[]): Block[] {
  const pings = mentionSpans(pingsOf([post]));
  const text = pings.length > 0 && line.length > 0 ? [...pings, " ", ...line] : [...pings, ...line];
  return text.length > 0 ? [...post.lead, { kind: "text", text }] : post.lead;
}

function oneLiner(card: Card): Block {
  const text: Span[] = [{ kind: "strong", text: card.feed }, " · ", linkedHeadline(card, HEADLINE)];
  const withBoth = text.concat((card.links ?? []).flatMap((link): Span[] => [" · ", { kind: "link", ...link }]));
  return { kind: "text", text: renderedLength(withBoth) <= MAX_URL ? withBoth : text };
}

function buttons({ id, options }: Post): Block[] {
  return options.buttons === false ? [] : [postControls(id)];
}

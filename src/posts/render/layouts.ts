import { type Block, type Card, type Message, type Prose, type Span, spansOf } from "../../chat/message.ts";
import { MAX_URL, renderedLength } from "../../chat/size.ts";
import { placeholdersIn } from "../../options/template.ts";
import type { Post } from "../load.ts";
import { fillTemplate } from "../template/fill.ts";
import { postControls } from "./controls.ts";
import { headline, linkedHeadline } from "./headline.ts";
import { fillLine } from "./line.ts";
import { mentionSpans, pingsOf } from "./mentions.ts";
import { roomForBody, wholeText } from "./whole-text.ts";

const HEADLINE = 200;
/** The 2,000 characters of a Discord message, less room for the pings. A longer text would be moved into an embed. */
const MAX_PLAIN_LENGTH = 1700;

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
  const line = fillLine(text, card);
  const around = (...body: Block[]): Block[] => [...opening(post, line), ...body, ...buttons(post)];
  const own = templated(post, card);
  if (!style || style === "full") {
    if (own.length > 0) return { blocks: around({ ...card, body: own, bodyOnly: true }) };
    const body = style && card.body && wholeText(card, post.bodyContinues ?? false, roomForBody(card));
    return { blocks: around({ ...card, body }) };
  }
  if (style === "compact" || !card.url || card.url.length > MAX_URL)
    return { blocks: own.length > 0 ? around(...own) : around(oneLiner(card)) };
  const spans = [...line, ...own.flatMap((block) => (block.kind === "text" ? spansOf(block.text) : []))];
  const linked = spans.some((span) => typeof span !== "string" && span.kind === "url");
  return {
    blocks: linked ? around(...own) : around(...own, { kind: "text", text: [{ kind: "url", url: card.url }] }),
    // The platform's preview would show the picture.
    preview: !card.sensitive && post.options.image !== "no",
  };
}

/** The follow's template, filled in. Empty without one, or when nothing is left of it: the style alone then counts. */
function templated(post: Post, card: Card): Prose[] {
  const { style, template } = post.options;
  if (!template) return [];
  if (style === "compact" || style === "link") return fillTemplate(template, post, card, MAX_PLAIN_LENGTH);
  const addsText = style === "full" && !placeholdersIn(template).includes("text");
  return fillTemplate(addsText ? `${template}\n{text}` : template, post, card, roomForBody(card));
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

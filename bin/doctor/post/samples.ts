import { randomInt } from "node:crypto";
import type { Card, Prose } from "../../../src/chat/message.ts";
import type { Outgoing, StoredMessage } from "../../../src/chat/platform.ts";
import type { ChannelRef } from "../../../src/chat/refs.ts";
import type { Batch } from "../../../src/posts/batch.ts";
import type { Post } from "../../../src/posts/load.ts";
import { compose } from "../../../src/posts/render/compose.ts";

/** A kind of message that `feedkeep doctor --post` tries out. */
export interface Sample {
  name: string;
  /** How its post differs from a plain card. It must show the card's title, by which an edit is recognised. */
  post(card: Card): Partial<Post>;
  /** Set when it is a list of two such posts. */
  list?: Batch["list"];
  /** What the stored message must have besides the title. */
  expects: (keyof typeof FEATURES)[];
}

/** Only the platform fetches these. The page has a preview. */
const PAGE = "https://en.wikipedia.org/wiki/Web_feed";
const PICTURE = "https://en.wikipedia.org/static/images/project-logos/enwiki.png";
const SECOND_PICTURE = "https://en.wikipedia.org/static/images/project-logos/enwiki-2x.png";
const MARKUP = "*stars* _lines_ ~waves~ `ticks` [brackets] <angles> &";

const NESTED = "A nested item";
const BODY: Prose[] = [
  { kind: "heading", text: "A heading" },
  { kind: "list", start: 1, items: [[{ kind: "code", text: "An item" }]] },
  { kind: "list", indent: 1, items: [NESTED] },
  { kind: "quote", text: MARKUP },
  { kind: "code", text: "let code;", language: "js" },
];

const FEATURES = {
  "nested item": ({ text }) => text.includes(NESTED),
  picture: ({ pictures }) => pictures > 0,
  "second picture": ({ pictures }) => pictures > 1,
  buttons: ({ buttons }) => buttons.length > 0,
  menu: ({ menus }) => menus > 0,
  link: ({ text }) => text.includes(PAGE),
  emoji: ({ text }) => /🚀|:rocket:/.test(text),
  // An adapter may put look-alikes in place of the marks, so only the words between them are compared.
  "words between the marks": ({ text }) => MARKUP.split(/\W|_/).every((word) => text.includes(word)),
} satisfies Record<string, (message: StoredMessage) => boolean>;

export const SAMPLES: Sample[] = [
  {
    name: "A card with a picture",
    post: (card) => ({ card: { ...card, image: PICTURE } }),
    expects: ["picture", "link", "buttons"],
  },
  {
    name: "A picture without a summary or buttons",
    post: (card) => ({ card: { ...card, image: PICTURE, summary: null }, options: { buttons: false } }),
    expects: ["picture", "link"],
  },
  {
    name: "A wide picture and a color",
    post: (card) => ({
      card: { ...card, image: PICTURE, pictures: [{ url: PICTURE, width: 1200, height: 630 }], color: "#2e8b57" },
    }),
    expects: ["picture", "link", "buttons"],
  },
  {
    name: "A post with several pictures",
    post: (card) => ({
      card: { ...card, image: PICTURE, pictures: [PICTURE, SECOND_PICTURE].map((url) => ({ url, alt: "A globe" })) },
    }),
    expects: ["picture", "second picture", "link", "buttons"],
  },
  { name: "A compact post", post: () => ({ options: { style: "compact" } }), expects: ["link", "buttons"] },
  {
    name: "A post with style:link",
    post: () => ({ options: { style: "link", text: "{title}" } }),
    expects: ["link", "buttons"],
  },
  {
    name: "A post with style:full",
    post: (card) => ({ card: { ...card, body: BODY }, options: { style: "full" }, bodyContinues: true }),
    expects: ["link", "buttons", "nested item", "words between the marks"],
  },
  {
    name: "A post with a template",
    post: () => ({ options: { template: `# [{title}]({link})\n> ***{feed}*** ~~{date}~~\n1. One\n   - ${NESTED}` } }),
    expects: ["link", "buttons", "nested item"],
  },
  {
    name: "A post under a feed's name",
    post: () => ({ options: { sender: "feed" }, icon: PICTURE }),
    expects: ["link", "buttons"],
  },
  { name: "A list with its menu", post: () => ({}), list: "digest", expects: ["link", "menu"] },
  { name: "A notice", post: ({ title }) => ({ card: null, lead: [{ kind: "text", text: title ?? "" }] }), expects: [] },
  {
    name: "A title with emoji and markup characters",
    post: (card) => ({ card: { ...card, title: `${card.title} 🚀 ${MARKUP}` }, options: { style: "compact" } }),
    expects: ["link", "emoji", "words between the marks"],
  },
];

/** A sample's message, before or after its edit. */
export interface Version {
  outgoing: Outgoing;
  /** Names what the stored message lacks. */
  missingFrom(message: StoredMessage): string[];
}

/** Renders a sample as the bot renders a real post. */
export function renderSample(sample: Sample, channel: ChannelRef): { first: Version; edited: Version } {
  // A negative id matches no post, so the buttons do nothing. It also tells this message from any other in the history.
  const id = -randomInt(2, 2 ** 40);
  function version(title: string): Version {
    const card: Card = {
      kind: "card",
      feed: "Feedkeep doctor",
      feedUrl: null,
      title,
      // Slack does not preview an address again that the channel has lately seen.
      url: `${PAGE}?test=${-id}`,
      summary: "This message is deleted within a minute.",
      author: null,
      at: Date.now(),
      image: null,
      audio: null,
    };
    const plain: Partial<Post> = { id, queuedAt: 0, refusals: 0, lead: [], options: {}, categories: [], card };
    const post = { ...plain, ...sample.post(card) } as Post;
    const posts: Batch["posts"] = sample.list ? [post, { ...post, id: id + 1 }] : [post];
    return {
      outgoing: compose(channel, { posts, list: sample.list ?? null }),
      missingFrom: (message) => [
        ...(message.text.includes(title) ? [] : ["title"]),
        ...sample.expects.filter((feature) => !FEATURES[feature](message)),
      ],
    };
  }
  const number = String(id).slice(-4);
  return { first: version(`Test message ${number}`), edited: version(`Edited message ${number}`) };
}

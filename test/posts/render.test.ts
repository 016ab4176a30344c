import { describe, expect, it } from "vitest";
import type { Card } from "../../src/chat/message.ts";
import type { FollowOptions } from "../../src/options/options.ts";
import { validateLine } from "../../src/options/template.ts";
import type { Post } from "../../src/posts/load.ts";
import { FALLBACK_LAYOUTS } from "../../src/posts/render/layouts.ts";
import { fillLine } from "../../src/posts/render/line.ts";
import { pingsOf } from "../../src/posts/render/mentions.ts";

const url = "https://example.com/a";
const card: Card = {
  kind: "card",
  feed: "Blog",
  feedUrl: null,
  title: "A {feed} title",
  url,
  summary: "In short",
  author: null,
  at: null,
  image: "https://example.com/a.png",
  audio: null,
};
const ops = { kind: "role", id: "1", name: "ops" } as const;
const post = (options: FollowOptions, ping = 0) => ({ id: 7, lead: [], options, ping }) as unknown as Post;
const styled = (options: FollowOptions, shown = card) =>
  FALLBACK_LAYOUTS[0]!(post({ buttons: false, ...options }), shown);

describe("a line of text", () => {
  it("is filled once, so that an entry's own braces stay, and what the entry lacks is left empty", () => {
    expect(fillLine("{{ Title }}{author}: {link}", card)).toEqual(["A {feed} title", ": ", { kind: "url", url }]);
  });

  it.each([
    ["{titel}", /no placeholder \{titel\}\. There are \{title\}, \{link\}/],
    ["{constructor}", /no placeholder/],
    ["{title", /a brace on each side/],
    ["{feed}".repeat(7), /at most 6/],
    ["@everyone {title}", /option “mention”/],
    ["<@&1> {title}", /option “mention”/],
  ])("%s is refused", (text, fault) => {
    expect(validateLine(text)).toMatch(fault);
  });
});

describe("the link style", () => {
  it("shows the address once when the line of text holds it", () => {
    const blocks = [{ kind: "text", text: ["See ", { kind: "url", url }] }];
    expect(styled({ style: "link", text: "See {link}" })).toEqual({ blocks, preview: true });
  });

  it.each([null, url + "a".repeat(2000)])("gives way to a line when the entry has no usable link (%#)", (url) => {
    const text = [{ kind: "strong", text: "Blog" }, " · ", card.title];
    expect(styled({ style: "link" }, { ...card, url })).toEqual({ blocks: [{ kind: "text", text }] });
  });
});

it("keeps the ping in each plainer form, and drops the image first and the link last", () => {
  const forms = FALLBACK_LAYOUTS.map((form) => JSON.stringify(form(post({ mentions: [ops] }, 1), card)));
  expect(forms.map((json) => [/"mention"/.test(json), /a\.png/.test(json), json.includes(url)])).toEqual([
    [true, true, true],
    [true, false, true],
    [true, false, true],
    [true, false, false],
  ]);
});

it("pings each mention of a list once, and only for the posts that ping", () => {
  const others = [{ ...ops, id: "2" }];
  const posts = [post({ mentions: [ops] }, 1), post({ mentions: [ops] }, 1), post({ mentions: others })];
  expect(pingsOf(posts)).toEqual([ops]);
});

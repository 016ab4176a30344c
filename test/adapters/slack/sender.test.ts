import fc from "fast-check";
import { afterAll, describe, expect, it } from "vitest";
import { createSlack } from "../../../adapters/slack/platform.ts";
import { renderPost } from "../../../adapters/slack/render/message.ts";
import { type Block, type Card, type Mention, say } from "../../../src/chat/message.ts";
import { startFakeSlack } from "../../fakes/slack/index.ts";
import { messageFault } from "../../fakes/slack/limits.ts";
import { pingsIn } from "../../fakes/slack/shown.ts";
import { outgoing } from "../scripted-bot.ts";
import { options } from "./script.ts";

const slack = await startFakeSlack();
const { sender } = createSlack({ ...options, ...slack.tokens });

afterAll(async () => {
  await slack.close();
  expect(slack.violations).toEqual([]);
});

const card: Card = {
  kind: "card",
  feed: "Notes",
  feedUrl: "https://example.com/",
  title: "A title",
  url: "https://example.com/1?a=1&b=2",
  summary: "A summary.",
  author: "Ann",
  at: Date.UTC(2025, 0, 2, 3, 4),
  image: "https://example.com/1.png",
  audio: { url: "https://example.com/1.mp3", seconds: 3900 },
};

async function posted(blocks: Block[], rest = {}) {
  const seat = slack.seat();
  expect(await sender.send(seat.channel, outgoing(blocks, rest))).toMatchObject({ kind: "sent" });
  return seat.posts()[0]!;
}

describe("a post", () => {
  it("shows a card's every part, with previews off", async () => {
    const post = await posted([card]);
    expect(post.text.split("\n")).toEqual([
      "Notes (https://example.com/)",
      "A title (https://example.com/1?a=1&b=2)",
      "A summary.",
      "Ann · Thu, 02 Jan 2025 03:04 UTC · 🎧 Listen (1 h 5 min) (https://example.com/1.mp3)",
    ]);
    expect(post).toMatchObject({ image: card.image, raw: { unfurl_links: "false", unfurl_media: "false" } });
  });

  it("links an entry that has no title, and leaves out addresses that Slack would refuse", async () => {
    const post = await posted([
      { ...card, title: null, image: "data:image/png,x", feedUrl: "javascript:x", audio: null },
    ]);
    expect(post.text).toMatch(/^Notes\nA summary\.\n.*Open the original \(https:\/\/example.com\/1\?a=1&b=2\)$/);
    expect(post.image).toBeNull();
  });

  it("shows feed text as it was written, and pings nobody", async () => {
    const text = "*a* _b_ `c` :smile: <!channel> @here <https://evil.example|x> &amp;";
    const note: Block = { kind: "note", text: [text, { kind: "link", text, url: "https://example.com/" }] };
    const post = await posted([{ ...card, feed: text, title: text, summary: text, author: text }, note], {
      title: text,
    });
    expect(post.text.split(text)).toHaveLength(7);
    expect(post.pings).toEqual([]);
  });

  it("pings only those who are listed", async () => {
    const mentions: Mention[] = [
      { kind: "role", id: "S1", name: "ops" },
      { kind: "everyone", id: "everyone", name: "channel" },
    ];
    const text = mentions.map((mention) => ({ kind: "mention" as const, mention }));
    expect((await posted([{ kind: "text", text }], { pings: mentions.slice(0, 1) })).pings).toEqual(["S1"]);
  });

  it("keeps every paragraph of a message with more blocks than Slack takes", async () => {
    const blocks = Array.from({ length: 120 }, (_, n): Block => ({ kind: n % 2 ? "note" : "heading", text: `${n}` }));
    expect((await posted(blocks)).text.split("\n")).toEqual(blocks.map((_, n) => `${n}`));
  });

  it("stays within Slack's limits whatever its text", () => {
    const unit = fc.constantFrom(
      "a",
      " ",
      "\n",
      "👩‍👩‍👧",
      "\ud83d",
      "<!here>",
      "@here",
      "&",
      "|",
      "*",
      "word ".repeat(900),
    );
    const text = fc.string({ unit, maxLength: 6 });
    const url = fc.oneof(
      text,
      text.map((path) => `https://example.com/${path}`),
    );
    const property = fc.property(text, text, url, fc.integer(), (a, b, url, at) => {
      const spans = [a, { kind: "link", text: b, url }, { kind: "url", url }, { kind: "code", text: b }] as const;
      const blocks: Block[] = [
        { ...card, feed: a, title: b, summary: a, author: b, feedUrl: url, url, image: url, at },
        ...(["text", "note", "quote"] as const).map((kind) => ({ kind, text: [...spans] })),
        ...(["heading", "code"] as const).map((kind) => ({ kind, text: a })),
        { kind: "list", items: [a, [b]] },
        { kind: "controls", controls: [{ kind: "link", label: a, url }] },
        {
          kind: "controls",
          controls: [{ kind: "menu", id: "m", placeholder: a, choices: [{ label: b, value: "v" }] }],
        },
      ];
      const content = renderPost(outgoing(blocks, { title: a, message: { blocks, preview: true } }), "");
      expect(messageFault(content)).toBeUndefined();
      expect(pingsIn(content)).toEqual([]);
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });
});

describe("sending", () => {
  it("joins a public channel that the bot is not in", async () => {
    const seat = slack.seat({ channel: slack.addChannel({ botInside: false }) });
    await sender.send(seat.channel, outgoing("Hello"));
    expect(seat.posts()).toMatchObject([{ text: "Hello" }]);
  });

  it.for(["too_many_members", "a_reason_yet_to_come"])("keeps a post when it cannot join, for %s", async (code) => {
    slack.failCalls("conversations.join", code);
    const result = await sender.send(slack.addChannel({ botInside: false }), outgoing("Hello"));
    expect(result).toMatchObject({ kind: "forbidden" });
  });

  it("leaves alone a workspace that the token is not for", async () => {
    const { channel } = slack.seat();
    expect(await sender.send({ ...channel, server: "T0OTHER" }, outgoing("Hello"))).toMatchObject({
      kind: "gone",
    });
    expect(slack.attempts(channel)).toEqual([]);
  });

  it.for([
    ["channel_not_found", "gone", /invite/],
    ["is_archived", "forbidden", /Unarchive/],
    ["restricted_action", "forbidden", /posting permissions/],
    ["ekm_access_denied", "forbidden", /admin/],
    ["missing_scope", "forbidden", /reinstall/],
    ["token_revoked", "offline", /SLACK_BOT_TOKEN/],
    ["internal_error", "unknown", /internal_error/],
    ["<html>Bad gateway</html>", "unknown", /could not be read/],
    ["msg_blocks_too_long", "refused", /msg_blocks_too_long/],
  ] as const)("reads the error %s as %s", async ([code, kind, reason]) => {
    slack.failCalls("chat.postMessage", code);
    const result = await sender.send(slack.seat().channel, outgoing("Hello"));
    expect(result).toEqual({ kind, reason: expect.stringMatching(reason) });
  });

  it("is offline, not unknown, when an error comes before the message is sent", async () => {
    const fresh = createSlack({ ...options, ...slack.tokens }).sender;
    const { channel } = slack.seat();
    slack.failCalls("auth.test", "internal_error");
    expect(await fresh.send(channel, outgoing("Hello"))).toMatchObject({ kind: "offline" });
    expect(await fresh.send(channel, outgoing("Hello"))).toMatchObject({ kind: "sent" });
  });

  it("finds an unconfirmed message behind pages of others, though our clock is ahead", async () => {
    const seat = slack.seat();
    const message = outgoing("Unconfirmed");
    slack.failSends(seat.channel, "stored-reset");
    expect(await sender.send(seat.channel, message)).toMatchObject({ kind: "unknown" });
    for (let n = 0; n < 60; n++) await sender.send(seat.channel, outgoing("Later"));
    const unconfirmed = { outgoing: message, since: Date.now() + 600_000, after: null };
    expect(await sender.find(seat.channel, unconfirmed)).toEqual({ kind: "found", messageId: seat.posts()[0]!.id });
    expect(await sender.find(seat.channel, { ...unconfirmed, outgoing: outgoing("Unconfirmed") })).toEqual({
      kind: "absent",
    });

    // An app that is distributed outside the Marketplace may get one page a minute.
    slack.failCalls("conversations.history", "", "ratelimited", "", "ratelimited");
    expect(await sender.find(seat.channel, unconfirmed)).toMatchObject({ kind: "retry" });
    expect(await sender.find(seat.channel, unconfirmed)).toMatchObject({ kind: "found" });
    slack.failCalls("conversations.history");
  });

  it("opens a thread once", async () => {
    const seat = slack.seat();
    await sender.send(seat.channel, outgoing("Hello"));
    const before = slack.calls.length;
    for (const _ of [1, 2]) await sender.openThread(seat.channel, seat.posts()[0]!.id, "Hello");
    expect(seat.posts()).toMatchObject([{ thread: true }]);
    expect(slack.calls.slice(before).filter((method) => method === "chat.postMessage")).toHaveLength(1);
  });

  it("tells a person in a DM when the channel is closed", async () => {
    const seat = slack.seat();
    slack.setChannel(seat.channel, "archived");
    expect(await sender.sendPrivate(seat.account, say("Paused"), seat.channel)).toEqual({ kind: "done" });
    expect(seat.told()).toMatchObject([{ text: "Paused" }]);
  });
});

import { describe, expect, it } from "vitest";
import type { ChannelRef } from "../../src/chat/refs.ts";
import { redactorFor } from "../../src/feeds/redactor.ts";
import { listFollows } from "../../src/follows/follows.ts";
import { readPost } from "../../src/library/posted-article.ts";
import { registerPerson } from "../../src/people/people.ts";
import { findItem } from "../../src/reading/items.ts";
import { readHeadlines } from "../../src/reading/stream/headlines.ts";
import { entry } from "../feeds/entry.ts";
import { CHANNEL, startPipeline } from "../pipeline.ts";
import { AVAILABLE_ENGINES, type Engine } from "../postgres/databases.ts";
import { memoryStore } from "../store/memory.ts";

const KEY = "opensesame42";
const FEED = `https://example.com/feed?token=${KEY}`;

async function following(engine: Engine, channel: ChannelRef = CHANNEL) {
  const bot = await startPipeline(await memoryStore(engine));
  const { db } = bot.store;
  const follow = await bot.follow(FEED, {}, channel);
  await db.updateTable("follows").set({ madeBy: "UOWNER" }).execute();
  const link = `https://example.com/paid?id=7&token=${KEY}`;
  const html = `<p>Members only. <a href="/account/${KEY}">Your account</a></p>`;
  await bot.serve(FEED, [entry(1, { link, html, image: `https://example.com/a.png?token=${KEY}` })]);
  const accountOf = (id: string) => ({ platform: channel.platform, server: channel.server, id });
  const inChat = async (id: string) => (await readPost(db, accountOf(id), 1))!.article;
  /** The entry under a post's buttons, in the reader, and among its headlines. */
  async function seenBy(id: string) {
    const [personId, follows] = [await registerPerson(bot.store, accountOf(id), 0), await listFollows(db, {})];
    const access = { personId, channels: [{ id: follow.channelId, follows }] };
    const list = await readHeadlines(bot.store, access as never, { kind: "everything" }, "", undefined as never);
    return [await inChat(id), (await findItem(db, personId, follows, "e1"))!.article, list!.headlines[0]!];
  }
  return { bot, follow, link, inChat, seenBy };
}

describe.each(AVAILABLE_ENGINES)("on %s", (engine) => {
  it("shows a private feed's key to whoever followed it, and to no other member", async () => {
    const { link, seenBy } = await following(engine);
    for (const shown of await seenBy("UOWNER")) expect(shown.link).toBe(link);
    for (const shown of await seenBy("UMEMBER")) {
      expect(shown).toMatchObject({ link: "https://example.com/paid?id=7", image: null });
      expect(JSON.stringify({ ...shown, secrets: null })).not.toContain(KEY);
    }
  });

  it("keeps the key from members after the feed is unfollowed", async () => {
    const { bot, follow, inChat } = await following(engine);
    await bot.drain();
    await bot.unfollow(follow);
    expect((await inChat("UMEMBER")).html).toBe('<p>Members only. <a href="">Your account</a></p>');
  });

  it("shows the key in a DM, but not under a share there", async () => {
    const { bot, link, inChat } = await following(engine, { platform: "discord", server: "", id: "1" });
    expect((await inChat("2")).link).toBe(link);
    await bot.store.db.updateTable("posts").set({ kind: "share", followId: null }).execute();
    expect((await inChat("2")).link).not.toContain(KEY);
  });

  it.each([
    [`<a href="/a?x=1&amp;token=${KEY}&#038;y=2">a</a>`, '<a href="/a?x=1&amp;y=2">a</a>'],
    [`<img src='https://example.com/a.png?t=${KEY}'>`, "<img src='https://example.com/a.png'>"],
    [`<p>Your key: ${KEY.toUpperCase()}, okay?</p>`, "<p>Your key: … okay?</p>"],
    [`<p>Really? ${KEY} <a href="/b?x=1&y=2">b</a></p>`, '<p>Really? … <a href="/b?x=1&y=2">b</a></p>'],
  ])("removes the key from %s and leaves the rest", (html, expected) => {
    expect(redactorFor([FEED])!.html(html)).toBe(expected);
  });
});

import { describe, expect, it } from "vitest";
import { createBot } from "../../../commands/bot.ts";
import type { ChannelRef } from "../../../src/chat/refs.ts";
import type { Seat } from "../../fakes/chat.ts";
import { until } from "../../until.ts";
import { PLATFORMS, posted, postsWith, useWorld } from "../../world.ts";

const world = useWorld();

const typed = ({ id }: ChannelRef) => `<#${id}>`;

/** Follows a feed in a place, from another channel, and gives a seat that sees the place. */
async function followIn(channel: ChannelRef, options: Record<string, string> = {}) {
  const [seat, feed] = [world.discord.seat(), world.site.feed()];
  await seat.command("follow", { url: feed.url, channel: typed(channel), ...options });
  const there = world.discord.seat({ channel, account: seat.account });
  await until("the confirmation", () => there.posts()[0]);
  return { there, feed };
}

const threaded = (seat: Seat, entry: { word: string }) => until("a thread", () => postsWith(seat, entry)[0]?.thread);

describe.concurrent.each(PLATFORMS)("in %s", (platform) => {
  it("follows in another channel", async () => {
    const [seat, other, feed] = [world[platform].seat(), world[platform].seat(), world.site.feed()];
    const { text } = await seat.command("follow", { url: feed.url, channel: typed(other.channel) });
    expect(text).toContain(`Following ${feed.title} in #`);
    await posted(other, feed.add());
    expect(seat.posts()).toEqual([]);
  });

  it("opens a thread under each post, also under one whose send was in doubt", async () => {
    const seat = world[platform].seat();
    const feed = await world.follow(seat, undefined, { thread: "yes" });
    world[platform].failSends(seat.channel, "stored-reset");
    for (const entry of [feed.add(), feed.add()]) await threaded(seat, entry);
    expect(seat.posts().map(({ thread }) => thread)).toEqual([false, true, true]);
  });

  it("refuses threads in a DM", async () => {
    const seat = world[platform].seat({ channel: "direct" });
    const { text } = await seat.command("follow", { url: world.site.feed().url, thread: "yes" });
    expect(text).toMatch(/only in ordinary channels/);
  });
});

describe.concurrent("in Discord", () => {
  it("opens a forum post for each entry, with the tags that its categories name", async () => {
    const forum = world.discord.addForum({ tags: ["News", "How-To"], moderatedTags: ["Staff"] });
    const { there, feed } = await followIn(forum);
    const entry = feed.add({
      extra: ["how to", "staff", "other"].map((name) => `<category>${name}</category>`).join(""),
    });
    await posted(there, entry);
    expect(world.discord.forumPosts(forum).slice(1)).toMatchObject([{ name: entry.title, tags: ["How-To"] }]);
  });

  it.each(["500", "stored-500", "stored-reset"] as const)("opens a forum post once after %s", async (fault) => {
    const forum = world.discord.addForum({ tags: ["General"], requireTag: true });
    const { there, feed } = await followIn(forum);
    world.discord.failSends(forum, fault);
    const entries = [feed.add(), feed.add()];
    await posted(there, entries[1]!);
    const names = world.discord.forumPosts(forum).map(({ name }) => name);
    expect(names.slice(1)).toEqual(entries.map(({ title }) => title));
  });

  it("saves a forum post by its button and by a reaction", async () => {
    const { there, feed } = await followIn(world.discord.addForum());
    const [starred, clicked] = [feed.add(), feed.add()];
    await there.click(await posted(there, clicked), /Save/);
    expect((await there.command("readlater")).text).toContain(clicked.word);
    await there.react(await posted(there, starred), "star");
    await until("the save", async () => (await there.command("readlater")).text.includes(starred.word));
  });

  it("runs a forum from inside one of its posts, and opens no post to say so", async () => {
    const forum = world.discord.addForum();
    const { there, feed } = await followIn(forum);
    const inside = world.discord.seat({ channel: world.discord.forumPosts(forum)[0]!.channel });
    const panel = await inside.click(await inside.command("following"), "Edit");
    await inside.submit(await inside.click(panel, "Look"), { name: "Board news" });
    expect((await inside.command("feedkeep export")).file!.content).toContain(feed.url);
    expect((await posted(there, feed.add())).text).toContain("Board news");
    expect(world.discord.forumPosts(forum)).toHaveLength(2);
    expect((await inside.command("unfollow", { feed: "board news" })).text).toMatch(/^Unfollowed Board news in #/);
    expect((await inside.command("follow", { url: feed.url })).text).toContain("inside this one forum post");
    expect((await inside.command("following")).text).toContain(feed.title);
  });

  it("checks permission on the forum for a command in one of its posts", async () => {
    const forum = world.discord.addForum();
    const { feed } = await followIn(forum);
    const inside = world.discord.seat({ channel: world.discord.forumPosts(forum)[0]!.channel });
    const { core } = world.bot;
    // Discord gives a post its forum's permissions, so only a directory that tells the two apart shows which is checked.
    const directory = core.platforms.get("discord")!.directory(inside.account);
    const rights = async ({ id }: ChannelRef) => ({ view: true, manage: id !== forum.id });
    const caller = {
      account: inside.account,
      channel: inside.channel,
      name: "Ada",
      directory: { ...directory, rights },
      progress() {},
    };
    for (const [name, text] of [
      ["unfollow", feed.title],
      ["unfollow", "all"],
      ["follow", `${feed.title} style:compact`],
      ["feedkeep", "export"],
      ["feedkeep", "defaults style:full"],
      ["feedkeep", "edit-all style:full"],
    ] as const) {
      const reply = await createBot(core).answer({ kind: "typed", name, text }, caller);
      expect(JSON.stringify(reply), `/${name} ${text}`).toContain("Manage Channels");
    }
    world.discord.limit(inside.account, forum, "view");
    expect((await inside.command("unfollow", { feed: feed.title })).text).toContain("Manage Channels");
    expect((await inside.command("following")).text).toContain(feed.title);
  });

  it("posts in a thread that was archived", async () => {
    const thread = world.discord.addThread(world.discord.seat().channel);
    const { there, feed } = await followIn(thread);
    world.discord.archiveThread(thread);
    world.discord.failSends(thread, "stored-reset");
    const entries = [feed.add(), feed.add()];
    await posted(there, entries[1]!);
    expect(there.posts()).toHaveLength(3);
  });

  it("says which permission the bot lacks in the channel named", async () => {
    const [seat, forum] = [world.discord.seat(), world.discord.addForum()];
    world.discord.permit("bot", forum, { deny: ["send"] });
    const { text } = await seat.command("follow", { url: world.site.feed().url, channel: typed(forum) });
    expect(text).toMatch(/Give it Create Posts/);
  });

  it("goes on posting while it may not open threads, and opens them once it may", async () => {
    const seat = world.discord.seat();
    const feed = await world.follow(seat, undefined, { thread: "yes" });
    world.discord.permit("bot", seat.channel, { deny: ["openThreads"] });
    await Promise.all([feed.add(), feed.add()].map((entry) => posted(seat, entry)));
    const hint = /could not open a thread under \d post.*Create Public Threads/;
    await until("the hint", async () => hint.test((await seat.command("following")).text));
    world.discord.permit("bot", seat.channel, {});
    await until("both threads", () => seat.posts().filter(({ thread }) => thread).length === 2);
  });

  it("says why it cannot publish, until it can", async () => {
    const channel = world.discord.addAnnouncementChannel();
    const { there, feed } = await followIn(channel, { publish: "yes" });
    const health = async () => (await there.command("following")).text;
    world.discord.failNextPublish(channel);
    await posted(there, feed.add());
    await until("the hint", async () => /could not publish 1 post.*AutoMod/.test(await health()));
    await posted(there, feed.add());
    await until("the hint to go", async () => !(await health()).includes("could not publish"));
  });

  it("publishes only when asked, and goes on posting once Discord's ten an hour are used", async () => {
    const [loud, quiet] = [world.discord.addAnnouncementChannel(), world.discord.addAnnouncementChannel()];
    const { there, feed } = await followIn(loud, { publish: "yes" });
    await world.follow(world.discord.seat({ channel: quiet }), feed);
    for (let i = 0; i < 10; i++) feed.add();
    await until("ten to be published", () => world.discord.published(loud).length === 10);
    const { id } = await posted(there, feed.add());
    await until("a try", () => world.discord.requests.some((line) => line.endsWith(`${id}/crosspost`)));
    await posted(there, feed.add());
    const ids = there.posts().map(({ id }) => id);
    expect([world.discord.published(loud), world.discord.published(quiet)]).toEqual([ids.slice(1, 11), []]);
  });
});

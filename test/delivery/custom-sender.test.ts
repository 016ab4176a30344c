import { describe, expect, it } from "vitest";
import type { Seat } from "../fakes/chat.ts";
import { rss } from "../site.ts";
import { until } from "../until.ts";
import { PLATFORMS, posted, postsWith, startWorld, useWorld } from "../world.ts";

const world = useWorld();
const AS_FEED = { sender: "feed" };
const library = async (seat: Seat) => (await seat.command("readlater")).text;

describe.concurrent.each(PLATFORMS)("sender:feed in %s", (platform) => {
  it("posts under the follow's name and the feed's icon, with working buttons, reactions, threads and edits", async () => {
    const seat = world[platform].seat();
    const reader = world[platform].seat({ channel: seat.channel });
    const feed = world.site.feed();
    const icon = "https://notes.example/logo.png";
    feed.override = (_, response) =>
      response.end(rss(feed.title, feed.entries).replace("<channel>", `<channel><image><url>${icon}</url></image>`));
    await world.follow(seat, feed, { ...AS_FEED, name: "Morning paper", thread: "yes" });
    const entry = feed.add();
    const post = await posted(seat, entry);
    expect(seat.posts().map(({ sender }) => sender)).toEqual([undefined, { name: "Morning paper", icon }]);
    await Promise.all([seat.click(post, /Save/), reader.react(post)]);
    for (const each of [seat, reader]) await until("the save", async () => (await library(each)).includes(entry.word));
    await until("the thread", () => postsWith(seat, entry)[0]!.thread);
    entry.title += " corrected";
    await until("the edit", () => postsWith(seat, entry)[0]!.text.includes("corrected"));
    expect((await seat.command("following")).text).not.toContain("⚠️");
  });

  it("removes a copy that lands late, even where Slack will not delete it", async (test) => {
    const own = await startWorld();
    test.onTestFinished(() => own.close());
    const seat = own[platform].seat();
    const feed = await own.follow(seat, undefined, AS_FEED);
    const { sender } = own.bot.core.platforms.get(platform)!;
    (sender.customLateArrival ?? sender.lateArrival).searchGapsMs = [0, 1000, 1000, 1000];
    if (platform === "slack") own.slack.keepCustomized(seat.channel);
    const land = own[platform].delayPost(seat.channel);
    const entry = feed.add();
    const kept = await posted(seat, entry);
    land();
    expect(postsWith(seat, entry)).toHaveLength(2);
    await until("the copy to go", () => postsWith(seat, entry).length === 1);
    expect(postsWith(seat, entry)[0]!.id).toBe(kept.id);
    const notes = own.bot.core.store.db.selectFrom("spares").selectAll();
    expect(JSON.stringify([own.logs, await notes.execute()])).not.toContain("hook-secret");
    await until("the last search", async () => (await notes.execute()).length === 0);
    expect(own[platform].violations).toEqual([]);
  });

  it("posts under the bot's name without the grant, and says so only to those who use it", async (test) => {
    const own = await startWorld();
    test.onTestFinished(() => own.close());
    const seat = own[platform].seat();
    own.slack.revokeScope("chat:write.customize");
    if (platform === "discord") own.discord.permit("bot", seat.channel, { deny: ["manageWebhooks"] });
    await own.restart();
    const grant = platform === "discord" ? "Manage Webhooks" : "chat:write.customize";
    const feed = await own.follow(seat);
    expect([(await seat.command("following")).text, ...own.logs].join()).not.toContain(grant);
    for (const command of ["feedkeep edit-all", "feedkeep defaults"])
      expect((await seat.command(command, AS_FEED)).text).toContain(grant);
    for (const { url } of [feed, own.site.feed()])
      expect((await seat.command("follow", { url, ...AS_FEED })).text).toContain(grant);
    expect((await seat.command("following")).text).toContain(grant);
    expect((await seat.command("following", { feed: feed.title })).text).toContain(grant);
    expect((await posted(seat, feed.add())).sender).toBeUndefined();
    expect(own.discord.requests.filter((line) => /channels.*webhooks/.test(line))).toEqual([]);

    own[platform].setChannel(seat.channel, "forbidden");
    feed.add();
    const health = async () => (await seat.command("following")).text;
    await until("the pause", async () => (await health()).includes("Posting is paused"));
    expect(await health()).not.toContain("my own name");
  });
});

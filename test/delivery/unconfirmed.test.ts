import { describe, expect, it } from "vitest";
import type { Seat } from "../fakes/chat.ts";
import { until } from "../until.ts";
import { PLATFORMS, posted, postsWith, startWorld, useWorld } from "../world.ts";

const world = useWorld();

const picture = (name: string) => ({ extra: `<enclosure url="${world.site.origin}/${name}.jpg" type="image/jpeg"/>` });
const library = async (seat: Seat) => (await seat.command("readlater")).text;

describe.concurrent("an unconfirmed send", () => {
  it.each(PLATFORMS)("goes out without its picture after a time-out in %s", async (platform) => {
    const seat = world[platform].seat();
    const feed = await world.follow(seat);
    if (platform === "discord") world.discord.failSends(seat.channel, "hang");
    const entries = [feed.add(picture("hanging")), feed.add(picture("quick"))];
    await posted(seat, entries[1]!);
    expect(seat.posts().slice(1)).toMatchObject([
      { text: expect.stringContaining(entries[0]!.word), image: null },
      { image: expect.stringContaining("quick") },
    ]);
  });

  it("is not made again when Slack stored it behind HTTP 408", async () => {
    const seat = world.slack.seat();
    const feed = await world.follow(seat);
    world.slack.failSends(seat.channel, "stored-408");
    const [first, second] = [feed.add(), feed.add()];
    await posted(seat, second);
    expect(postsWith(seat, first)).toHaveLength(1);
    expect(world.slack.attempts(seat.channel)).toHaveLength(3);
  });

  it("is waited for while Slack's history lags, and keeps the reactions that stay, across a restart", async (test) => {
    const own = await startWorld();
    test.onTestFinished(() => own.close());
    const seat = own.slack.seat();
    const undecided = own.slack.seat({ channel: seat.channel });
    const feed = await own.follow(seat);
    own.bot.core.platforms.get("slack")!.sender.lateArrival.waitMs = 5000;
    const catchUp = own.slack.delayHistory(seat.channel);
    own.slack.failSends(seat.channel, "stored-500");
    const entry = feed.add();
    const post = await posted(seat, entry);
    const held = () => own.bot.core.store.db.selectFrom("heldReactions").select("id").execute();
    await Promise.all([seat.react(post), undecided.react(post)]);
    await until("both reactions", async () => (await held()).length === 2);
    await undecided.unreact(post);
    await until("one to be taken back", async () => (await held()).length === 1);
    await until("a search", () => own.slack.calls.includes("conversations.history"));
    await own.restart(catchUp);
    await until("the save", async () => (await library(seat)).includes(entry.word));
    expect(await library(undecided)).not.toContain(entry.word);
    expect(own.slack.attempts(seat.channel)).toHaveLength(2);
    expect(await held()).toEqual([]);
  });

  it("has its late copy removed at a later search, after a restart, and a reaction on the copy saves", async (test) => {
    const own = await startWorld();
    test.onTestFinished(() => own.close());
    const seat = own.slack.seat();
    const feed = await own.follow(seat);
    const { db } = own.bot.core.store;
    own.bot.core.platforms.get("slack")!.sender.lateArrival.searchGapsMs = [0, 60_000];
    const land = own.slack.delayPost(seat.channel);
    const entry = feed.add();
    const kept = await posted(seat, entry);
    await until("a first search", () =>
      db.selectFrom("spares").select("id").where("searches", "=", 1).executeTakeFirst(),
    );
    land();
    await seat.react(postsWith(seat, entry)[1]!);
    await until("the reaction", () => db.selectFrom("heldReactions").select("id").executeTakeFirst());
    await own.restart();
    await own.bot.core.store.write((db) => db.updateTable("spares").set({ dueAt: 0 }).execute());
    await until("the save", async () => (await library(seat)).includes(entry.word));
    await until("the copy to go", () => postsWith(seat, entry).length === 1);
    expect(postsWith(seat, entry)[0]!.id).toBe(kept.id);
  });
});

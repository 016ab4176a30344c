import { expect, it } from "vitest";
import { retryChannels } from "../../src/channels/state.ts";
import type { Seat } from "../fakes/chat.ts";
import { until } from "../until.ts";
import { PLATFORMS, posted, postsWith, startWorld, useWorld, type World } from "../world.ts";

const world = useWorld();

async function suspended({ bot }: World, seat: Seat) {
  const channel = bot.core.store.db.selectFrom("channels").select("state").where("ref", "=", seat.channel.id);
  await until("the channel to be suspended", async () => (await channel.executeTakeFirst())?.state === "gone");
}

it.concurrent("suspends a server that removes the bot, and posts what it missed when it is invited again", async () => {
  const seat = world.discord.seat({ elsewhere: true });
  const feed = await world.follow(seat);
  world.discord.removeBot(seat.channel.server);
  await suspended(world, seat);
  const missed = feed.add();
  await feed.checked();
  expect(world.discord.attempts(seat.channel)).toHaveLength(1);
  world.discord.inviteBot(seat.channel.server);
  await posted(seat, missed);
  await posted(seat, feed.add());
  expect(postsWith(seat, missed)).toHaveLength(1);
});

it.concurrent("suspends a workspace that uninstalls the app, and keeps its people's saves", async ({
  onTestFinished,
}) => {
  const own = await startWorld();
  onTestFinished(() => own.close());
  const seat = own.slack.seat();
  const { post } = await own.post(seat);
  await seat.click(post, /Save/);
  await own.slack.uninstall();
  await suspended(own, seat);
  expect(await own.bot.core.store.db.selectFrom("saves").select("id").execute()).toHaveLength(1);
});

it.concurrent("stays out of a public Slack channel that removed the bot, until it is invited again", async () => {
  const seat = world.slack.seat();
  const feed = await world.follow(seat);
  await world.slack.setMember(seat.channel, false);
  await suspended(world, seat);
  const { platforms, store } = world.bot.core;
  expect(await platforms.get("slack")!.directory(seat.account).describe(seat.channel)).toBeNull();
  const missed = feed.add();
  await feed.checked();
  await store.write((db) => retryChannels(db, { ...seat.channel, channelId: seat.channel.id }));
  await until("the notice", () => seat.told().find(({ text }) => text.includes("I was removed")));
  expect(postsWith(seat, missed)).toEqual([]);
  await world.slack.setMember(seat.channel, true);
  await posted(seat, missed);
});

it.concurrent("follows a Slack channel to its new id, where its old posts can still be saved", async () => {
  const seat = world.slack.seat();
  const { feed, entry, post } = await world.post(seat);
  await world.slack.changeId(seat.channel);
  await posted(seat, feed.add());
  expect(seat.posts()).toHaveLength(3);
  await seat.click(post, /Save/);
  expect((await seat.command("readlater")).text).toContain(entry.word);
  expect((await seat.command("following")).text).toContain(feed.title);
});

it.concurrent.each(PLATFORMS)("in %s, follows and saves once after a double click", async (platform) => {
  const seat = world[platform].seat();
  const feed = world.site.feed();
  await Promise.all([seat.command("follow", { url: feed.url }), seat.command("follow", { url: feed.url })]);
  await until("the confirmation", () => seat.posts()[0]);
  const post = await posted(seat, feed.add());
  expect(seat.posts()).toHaveLength(2);
  await Promise.all([seat.click(post, /Save/), seat.click(post, /Save/)]);
  expect((await seat.command("readlater")).text).toContain("1 save");
});

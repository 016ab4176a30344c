import { describe, expect, it } from "vitest";
import { importFeeds } from "../src/follows/import.ts";
import type { Seat } from "./fakes/chat.ts";
import { PLATFORMS, posted, postsWith, useWorld } from "./world.ts";

const world = useWorld({ MAX_FOLLOWS_PER_SERVER: "3", MAX_FOLLOWS_PER_PERSON: "2", MAX_FETCHES_PER_MINUTE: "3" });
const tryToFollow = async (seat: Seat) => (await seat.command("follow", { url: world.site.feed().url })).text;

it.concurrent.each(PLATFORMS)("in %s, limits follows and fetches, but not the operator's", async (platform) => {
  const [keen, second, third] = [world[platform].seat(), world[platform].seat(), world[platform].seat()];
  await world.follow(keen);
  await world.follow(keen);
  expect(await tryToFollow(keen)).toMatch(/You have added 2 feeds.*MAX_FOLLOWS_PER_PERSON/);
  expect(await tryToFollow(keen)).toMatch(/at most 3 addresses a minute.*Try again in \d+ seconds/);
  await world.follow(second);
  expect(await tryToFollow(third)).toMatch(/follows 3 feeds.*MAX_FOLLOWS_PER_SERVER/);
  const result = await importFeeds(world.bot.core.store, {
    channel: third.channel,
    feeds: [world.site.feed()],
    spreadMs: 0,
  });
  expect(result.added).toBe(1);
});

describe("with ALLOWED_SERVERS", () => {
  it("serves the listed servers and their members' DMs, and nobody else", async () => {
    const [member, stranger] = [world.discord.seat(), world.discord.seat({ elsewhere: true })];
    const feed = await world.follow(stranger);
    await world.restart(() => ({ ALLOWED_SERVERS: member.channel.server, MAX_FOLLOWS_PER_SERVER: "100" }));
    const inDm = ({ account }: Seat) => world.discord.seat({ account, channel: "direct" });
    for (const seat of [stranger, inDm(stranger), world.slack.seat()])
      expect(await tryToFollow(seat)).toMatch(/ALLOWED_SERVERS/);
    await world.follow(inDm(member));
    await world.follow(member, feed);
    const entry = feed.add();
    await posted(member, entry);
    await feed.checked();
    expect(postsWith(stranger, entry)).toEqual([]);
  });
});

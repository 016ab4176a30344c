import { sql } from "kysely";
import { describe, expect, it } from "vitest";
import { allOnPostgres } from "../postgres/databases.ts";
import { until } from "../until.ts";
import { PLATFORMS, posted, postsWith, startWorld } from "../world.ts";

async function worldFor(onFinished: (cleanUp: () => Promise<void>) => void, variables = {}) {
  const world = await startWorld(variables);
  onFinished(() => world.close());
  return world;
}

describe.concurrent("outages", () => {
  it.for(PLATFORMS)("goes on without %s, and delivers everything when it is back", async (down, { onTestFinished }) => {
    const world = await worldFor(onTestFinished);
    const [cutOff, other] = [world[down].seat(), world[down === "slack" ? "discord" : "slack"].seat()];
    const feed = await world.follow(other, await world.follow(cutOff));
    await world[down].setDown(true);
    const entries = [feed.add(), feed.add()];
    await posted(other, entries[1]!);
    await until("a failed send", () => world.logs.some((line) => line.includes("the queue is kept")));
    // They leave the feed before the platform is back.
    feed.entries = [];
    await feed.checked();
    await world[down].setDown(false);
    await posted(cutOff, entries[1]!);
    expect(
      cutOff
        .posts()
        .slice(1)
        .map(({ text }) => text),
    ).toEqual(entries.map(({ word }) => expect.stringContaining(word)));
    await until("the bot to reconnect", () => world[down].connected());
  });

  it.skipIf(allOnPostgres)("marks nothing as seen on a full disk", async ({ onTestFinished }) => {
    const world = await worldFor(onTestFinished);
    const seat = world.discord.seat();
    const feed = await world.follow(seat);
    const { db } = world.bot.core.store;
    // SQLite takes this as "no more pages than now".
    await sql`pragma max_page_count = 1`.execute(db);
    const entry = feed.add({ html: "Long. ".repeat(50_000) });
    await until("the fault to be logged", () => world.logs.some((line) => line.includes("disk is full")));
    expect(postsWith(seat, entry)).toEqual([]);
    await sql`pragma max_page_count = 1000000`.execute(db);
    await posted(seat, feed.add());
    expect(postsWith(seat, entry)).toHaveLength(1);
  });

  it("apologises for a handler's exception, logs its cause, and lives on", async ({ onTestFinished }) => {
    const world = await worldFor(onTestFinished);
    const { db } = world.bot.core.store;
    await sql`alter table follows rename to hidden`.execute(db);
    for (const platform of PLATFORMS)
      expect((await world[platform].seat().command("following")).text).toMatch(/^Sorry/);
    expect(world.logs.filter((line) => /follows.*Could not handle \/following/.test(line))).toHaveLength(2);
    await sql`alter table hidden rename to follows`.execute(db);
    expect((await world.slack.seat().command("following")).text).toMatch(/no feeds/);
  });
});

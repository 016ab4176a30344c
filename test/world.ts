// A running bot between a loopback site and both fake platforms.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect } from "vitest";
import { type Running, start } from "../bin/start.ts";
import { createLog } from "../src/log.ts";
import { readSettings, secretsOf } from "../src/settings/settings.ts";
import type { Seat, Shown } from "./fakes/chat.ts";
import { startFakeDiscord } from "./fakes/discord/index.ts";
import { startFakeSlack } from "./fakes/slack/index.ts";
import { startSite, type TestEntry, type TestFeed } from "./site.ts";
import { until } from "./until.ts";

export const PLATFORMS = ["discord", "slack"] as const;

export type World = Awaited<ReturnType<typeof startWorld>>;
type Variables = Record<string, string>;

/** The site, the fakes and a scratch folder, with the settings for a bot among them. */
export async function startSurroundings(variables: Variables = {}) {
  const [site, discord, slack] = await Promise.all([startSite(), startFakeDiscord(), startFakeSlack()]);
  const folder = mkdtempSync(join(tmpdir(), "feedkeep-"));
  const env: Variables = {
    ...discord.env,
    ...slack.env,
    // Imported late because it needs vitest's runner, which the scripts that use this file lack.
    DATABASE_URL:
      process.env.FEEDKEEP_TEST_DATABASE === "postgres"
        ? await (await import("./postgres/databases.ts")).newDatabase()
        : `sqlite:${join(folder, "feedkeep.db")}`,
    POLL_INTERVAL: "1s",
    POLL_INTERVAL_MAX: "1s",
    POST_GAP: "0s",
    ALLOW_PRIVATE_HOSTS: "127.0.0.0/8",
    ...variables,
  };
  return {
    site,
    discord,
    slack,
    folder,
    env,
    connected: () => until("the bot to connect", () => discord.connected() && slack.connected()),
    async close() {
      site.close();
      await Promise.all([discord.close(), slack.close()]);
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

export async function startWorld(variables: Variables = {}) {
  const around = await startSurroundings(variables);
  const logs: string[] = [];
  const boot = async (changes: Variables = {}): Promise<Running> => {
    const settings = readSettings(Object.assign(around.env, changes));
    const running = await start({
      settings,
      log: createLog("info", secretsOf(settings), { write: (line) => logs.push(line) }),
    });
    // The platforms' real pace would make tests that share a bot wait for each other.
    if (!settings.POST_GAP) for (const { sender } of running.core.platforms.values()) sender.pace.gapMs = 1;
    for (const { sender } of running.core.platforms.values())
      for (const late of [sender.lateArrival, sender.customLateArrival]) if (late) late.waitMs = 500;
    await around.connected();
    return running;
  };
  const world = {
    ...around,
    logs,
    bot: await boot(),
    /** `meanwhile` runs while the bot is down, and may return settings to change. */
    async restart(meanwhile?: () => unknown) {
      await world.bot.close();
      await until("the bot to disconnect", () => !around.discord.connected() && !around.slack.connected());
      world.bot = await boot((await meanwhile?.()) as Variables | undefined);
    },
    /** Follows a feed and waits for the confirmation in the channel. */
    async follow(seat: Seat, feed = around.site.feed(), options: Variables = {}) {
      return follow(seat, feed, options);
    },
    /** Follows a new feed, adds an entry, and waits for its post. */
    async post(seat: Seat, fields: Partial<TestEntry> = {}) {
      const feed = await world.follow(seat);
      const before = seat.posts().length;
      const entry = feed.add(fields);
      return { feed, entry, post: await until("a new post", () => seat.posts()[before]) };
    },
    async close() {
      await world.bot.close();
      await around.close();
    },
  };
  return world;
}

/** One world for a whole file. It is filled in before the first test, and the fakes must end with no complaint. */
export function useWorld(variables?: Variables | (() => Promise<Variables>)): World {
  let world: World;
  beforeAll(async () => {
    world = await startWorld(typeof variables === "function" ? await variables() : variables);
  });
  afterAll(async () => {
    await world.close();
    expect([...world.discord.violations, ...world.slack.violations]).toEqual([]);
  });
  return new Proxy({} as World, { get: (_, key) => world[key as keyof World] });
}

export async function follow(seat: Seat, feed: TestFeed, options: Variables = {}): Promise<TestFeed> {
  const before = seat.posts().length;
  const answer = await seat.command("follow", { url: feed.url, ...options });
  await until(`the confirmation after “${answer.text}”`, () => seat.posts().length > before);
  return feed;
}

export function postsWith(seat: Seat, { word }: { word: string }): Shown[] {
  return seat.posts().filter(({ text }) => text.includes(word));
}

export function posted(seat: Seat, entry: { word: string }, seconds?: number): Promise<Shown> {
  return until(`the post of ${entry.word}`, () => postsWith(seat, entry)[0], seconds);
}

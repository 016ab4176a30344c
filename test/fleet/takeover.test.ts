import { describe, expect, it } from "vitest";
import { MIGRATIONS } from "../../src/store/migrations.ts";
import { query } from "../postgres/cluster.ts";
import { newDatabase, noPostgres } from "../postgres/databases.ts";
import { type Child, spawnFeedkeep } from "../process.ts";
import type { MarkedEntry } from "../site.ts";
import { until } from "../until.ts";
import { follow, PLATFORMS, posted, postsWith, startSurroundings } from "../world.ts";
import { wordsIn } from "./fleet.ts";
import { type Request, startRelay } from "./relay.ts";

const TAKE_OVER_SECONDS = 30;

describe.skipIf(noPostgres).concurrent("three real processes", () => {
  it.for(PLATFORMS)(
    "post once and in order on %s when one is frozen and one is killed, each in mid-send",
    { timeout: 150_000 },
    async (platform, { onTestFinished }) => {
      const around = await startSurroundings({ DATABASE_URL: await newDatabase() });
      const chat = around[platform];
      const apiSetting = `${platform.toUpperCase()}_API_URL`;
      const other = platform === "slack" ? "DISCORD_" : "SLACK_";
      const env = Object.fromEntries(Object.entries(around.env).filter(([name]) => !name.startsWith(other)));

      let trap: { word: string; caught(child: Child, request: Request): void } | undefined;
      /** Stops the first send of an entry on its way, and signals the process that made it. */
      const catchSender = ({ word }: MarkedEntry, signal: NodeJS.Signals) =>
        new Promise<[Child, Request]>((resolve) => {
          trap = {
            word,
            caught(child, request) {
              trap = undefined;
              child.process.kill(signal);
              resolve([child, request]);
            },
          };
        });
      const children = await Promise.all(
        ["false", "true", "true"].map(async (WORKER_ONLY) => {
          const relay = await startRelay(env[apiSetting]!, (request) => {
            if (!trap || !request.body.includes(trap.word)) return false;
            trap.caught(child, request);
            return true;
          });
          const child = spawnFeedkeep({ ...around, env: { ...env, WORKER_ONLY, [apiSetting]: relay.url } });
          onTestFinished(() => child.kill("SIGKILL").then(relay.close));
          return child;
        }),
      );
      onTestFinished(() => around.close());
      await until("all three", () => children.every(({ output }) => output.stderr.includes("is starting")), 60);
      expect(await query(env.DATABASE_URL!, "select * from migrations")).toHaveLength(MIGRATIONS.length);

      const followed = async () => {
        const seat = chat.seat();
        return { seat, feed: await follow(seat, around.site.feed()), words: [] as string[] };
      };
      const rooms = await Promise.all([followed(), followed(), followed()]);
      const add = ({ feed, words }: (typeof rooms)[0]) => {
        const entry = feed.add();
        words.push(entry.word);
        return entry;
      };
      async function expectAllOnce() {
        const complete = () => rooms.every(({ seat, words }) => wordsIn(seat).includes(words.at(-1)!));
        await until("every entry", complete, TAKE_OVER_SECONDS);
        expect(rooms.map(({ seat }) => wordsIn(seat))).toEqual(rooms.map(({ words }) => words));
      }

      const late = add(rooms[0]);
      const [frozen, lateSend] = await catchSender(late, "SIGSTOP");
      rooms.forEach(add);
      const [killed, lastSend] = await catchSender(add(rooms[1]), "SIGKILL");
      lastSend.pass();
      rooms.forEach(add);
      await expectAllOnce();

      // The frozen process's request arrives only now, when Discord no longer knows it for a repeat.
      around.discord.forgetNonces();
      const kept = await posted(rooms[0].seat, late);
      lateSend.pass();
      await until("the second copy", () => postsWith(rooms[0].seat, late).length === 2);
      const survivor = children.find((child) => child !== frozen && child !== killed)!;
      expect((await survivor.kill("SIGTERM")).status).toBe(0);
      frozen.process.kill("SIGCONT");
      await until("the second copy to go", () => postsWith(rooms[0].seat, late).length === 1);
      expect(postsWith(rooms[0].seat, late)[0]?.id).toBe(kept.id);

      rooms.forEach(add);
      await expectAllOnce();
      const { status, stderr } = await frozen.kill("SIGTERM");
      const logged = stderr.trim().split("\n");
      expect([status, chat.violations]).toEqual([0, []]);
      expect(logged.map((line) => JSON.parse(line).msg).join()).toContain("took this post over in mid-send");
    },
  );
});

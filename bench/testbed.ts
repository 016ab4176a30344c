// Runs the built bot as a child process against both fake platforms, with follows written straight into its database.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { importFeeds } from "../src/follows/import.ts";
import { openStore } from "../src/store/open.ts";
import type { Seat } from "../test/fakes/chat.ts";
import { silentLog } from "../test/log.ts";
import { type Child, spawnFeedkeep } from "../test/process.ts";
import { until } from "../test/until.ts";
import { PLATFORMS, startSurroundings } from "../test/world.ts";
import { percentile, round } from "./measure.ts";

export type Testbed = Awaited<ReturnType<typeof startTestbed>>;

export async function startTestbed(variables: Record<string, string>) {
  const around = await startSurroundings({ POST_GAP: "1s", ...variables });
  const store = await openStore({ engine: "sqlite", path: join(around.folder, "feedkeep.db") }, silentLog);
  let bot: Child | undefined;
  return {
    ...around,
    store,
    async follow({ channel }: Seat, urls: string[]): Promise<void> {
      await importFeeds(store, { channel, feeds: urls.map((url) => ({ url, title: null })), spreadMs: 0 });
    },
    async startBot(): Promise<Child> {
      const child = spawnFeedkeep(around);
      process.on("exit", () => child.process.kill());
      void child.ended.then(({ status, stderr }) => status === 0 || console.error(`The bot ended early:\n${stderr}`));
      bot = child;
      await around.connected();
      return child;
    },
    /** Sends ten commands a second on each platform while `work` runs, and reports how soon they were acknowledged. */
    async commandsDuring(work: Promise<unknown>) {
      const chats = PLATFORMS.map((name) => ({ chat: around[name], seat: around[name].seat() }));
      for (const { chat } of chats) chat.acknowledgements.length = 0;
      const done = work.then(() => true);
      const answers: Promise<unknown>[] = [];
      do answers.push(...chats.map(({ seat }) => seat.command("following")));
      while (!(await Promise.race([done, setTimeout(100, false)])));
      await Promise.all(answers);
      return chats.map(({ chat: { name, acknowledgements: times } }) => ({
        platform: name,
        commands: times.length,
        medianMs: percentile(times, 50),
        p99Ms: percentile(times, 99),
        longestMs: percentile(times, 100),
      }));
    },
    async close(): Promise<void> {
      await bot?.kill("SIGTERM");
      await store.close();
      await around.close();
    },
  };
}

/** Makes every feed due. `seconds` resolves once the running bot has stored a check of each. */
export async function startRound({ store }: Testbed): Promise<{ seconds: Promise<number> }> {
  const start = Date.now();
  await store.write((db) => db.updateTable("feeds").set({ nextCheckAt: start }).execute());
  const due = store.db.selectFrom("feeds").select("id").where("nextCheckAt", "<=", start).limit(1);
  const ended = until("the round to end", async () => !(await due.executeTakeFirst()), 1800);
  return { seconds: ended.then(() => round((Date.now() - start) / 1000)) };
}

/** Resident memory now, and at its peak. Linux only. */
export function memoryOf({ process: { pid } }: Child): { residentMB: number; peakMB: number } {
  const status = readFileSync(`/proc/${pid}/status`, "utf8");
  const megabytes = (name: string): number => Math.round(Number(status.match(`${name}:\\s*(\\d+)`)?.[1]) / 1024);
  return { residentMB: megabytes("VmRSS"), peakMB: megabytes("VmHWM") };
}

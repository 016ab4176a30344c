import type { Platform } from "../src/chat/platform.ts";
import type { Core } from "../src/core.ts";
import { choreWork } from "../src/delivery/chores.ts";
import { drainWork } from "../src/delivery/drain.ts";
import { waitingChannels } from "../src/delivery/waiting.ts";
import { inProcessJobs } from "../src/jobs/in-process.ts";
import type { Work } from "../src/jobs/jobs.ts";
import { obeyingHosts } from "../src/polling/host-waits.ts";
import { openStore } from "../src/store/open.ts";
import type { Store } from "../src/store/store.ts";
import { pause, SECOND } from "../src/time.ts";
import { type Environment, hasColour } from "./environment.ts";
import { readerFor } from "./reader.ts";

export interface Program {
  core: Core;
  /** Finishes what is in flight, then lets go of everything. */
  close(): Promise<void>;
}

/** Puts the program together. Nothing runs or connects yet. */
export async function wire(environment: Environment): Promise<Program> {
  const { settings, log } = environment;
  const database = settings.DATABASE_URL;
  const unlock =
    database.engine === "sqlite" ? (await import("../src/store/sqlite-file.ts")).lockForPosting(database.path) : null;
  const store = await openStore(database, log).catch((error: unknown) => {
    unlock?.();
    throw error;
  });
  const platforms = await platformsOf(environment, store);
  const reader = obeyingHosts(store, (hostWait) => readerFor(settings, hostWait));
  const jobs =
    database.engine === "sqlite"
      ? inProcessJobs(log)
      : await (await import("../src/jobs/bullmq/open.ts")).openBullJobs(database.url, log);
  return {
    core: { store, reader, jobs, settings, log, platforms: new Map(platforms.map((one) => [one.name, one])) },
    async close() {
      // A send must be seen through. A fetch can be made again, so a slow one is not waited for.
      const cutOff = setTimeout(() => void reader.close(), 3 * SECOND);
      await Promise.all([jobs.stop(), ...platforms.map((platform) => platform.close())]);
      clearTimeout(cutOff);
      await reader.close();
      await store.close();
      unlock?.();
    },
  };
}

export function deliveryWorks(core: Core): Work[] {
  return [...core.platforms.values()].flatMap((platform) => [drainWork(core, platform), choreWork(core, platform)]);
}

/** An SDK is loaded only when its platform has a token. */
async function platformsOf({ settings, log }: Environment, store: Store): Promise<Platform[]> {
  const platforms: Platform[] = [];
  if (settings.DISCORD_TOKEN) {
    const { createDiscord } = await import("../adapters/discord/platform.ts");
    platforms.push(createDiscord({ token: settings.DISCORD_TOKEN, apiUrl: settings.DISCORD_API_URL, log }));
  }
  if (settings.SLACK_BOT_TOKEN && settings.SLACK_APP_TOKEN) {
    const { createSlack } = await import("../adapters/slack/platform.ts");
    platforms.push(
      createSlack({
        botToken: settings.SLACK_BOT_TOKEN,
        appToken: settings.SLACK_APP_TOKEN,
        apiUrl: settings.SLACK_API_URL,
        commandPrefix: settings.SLACK_COMMAND_PREFIX,
        adminsOnly: settings.SLACK_ADMINS_ONLY,
        log,
      }),
    );
  }
  return platforms.length > 0 ? platforms : [await terminalOf(store)];
}

async function terminalOf({ db }: Store): Promise<Platform> {
  const { createTerminal } = await import("../adapters/terminal/platform.ts");
  return createTerminal({
    input: process.stdin,
    output: process.stdout,
    colour: hasColour(process.stdout),
    async caughtUp() {
      const patience = AbortSignal.timeout(10 * SECOND);
      while (!patience.aborted && (await waitingChannels(db, ["terminal"], Date.now())).length > 0)
        await pause(20, patience);
    },
  });
}

// Several bots on one PostgreSQL database, inside the test's process.
import type { TestContext } from "vitest";
import { type Running, start } from "../../bin/start.ts";
import { createLog } from "../../src/log.ts";
import { readSettings, secretsOf } from "../../src/settings/settings.ts";
import type { Seat } from "../fakes/chat.ts";
import { newDatabase } from "../postgres/databases.ts";
import { startSurroundings } from "../world.ts";

type Variables = Record<string, string>;

export async function startFleet({ onTestFinished }: TestContext, variables: Variables = {}) {
  const around = await startSurroundings({
    DATABASE_URL: variables.DATABASE_URL ?? (await newDatabase()),
    ...variables,
  });
  const logs: string[] = [];
  const bots: Running[] = [];
  onTestFinished(async () => {
    await Promise.all(bots.map((bot) => bot.close()));
    await around.close();
  });
  function environment(own: Variables = {}) {
    const settings = readSettings({ ...around.env, ...own });
    return { settings, log: createLog("info", secretsOf(settings), { write: (line) => logs.push(line) }) };
  }
  return {
    ...around,
    logs,
    environment,
    async add(own: Variables = {}) {
      const bot = await start(environment(own));
      bots.push(bot);
      return bot;
    },
    async remove(bot: Running) {
      bots.splice(bots.indexOf(bot), 1);
      await bot.close();
    },
  };
}

/** The marks of the entries that a channel shows after its follow's confirmation, in its order. */
export function wordsIn(seat: Seat): string[] {
  return seat
    .posts()
    .slice(1)
    .flatMap(({ text }) => [...new Set(text.match(/word\d+z/g))]);
}

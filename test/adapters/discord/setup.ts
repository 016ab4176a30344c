import { afterAll, expect } from "vitest";
import { createDiscord, type DiscordOptions } from "../../../adapters/discord/platform.ts";
import type { Platform } from "../../../src/chat/platform.ts";
import { type FakeDiscord, startFakeDiscord } from "../../fakes/discord/index.ts";
import { until } from "../../until.ts";
import { ScriptedBot, silent } from "../scripted-bot.ts";

export function adapterFor({ token, apiUrl }: FakeDiscord, options: Partial<DiscordOptions> = {}): Platform {
  return createDiscord({ token, apiUrl, log: silent, ...options });
}

/** A connected adapter for all of a file's tests. */
export async function startConnectedAdapter(): Promise<{ fake: FakeDiscord; bot: ScriptedBot; platform: Platform }> {
  const fake = await startFakeDiscord();
  const bot = new ScriptedBot();
  const platform = adapterFor(fake);
  afterAll(async () => {
    await platform.close();
    await fake.close();
    expect(fake.violations).toEqual([]);
  });
  void platform.listen(bot);
  await until("the commands", () => fake.commands().length > 0);
  return { fake, bot, platform };
}

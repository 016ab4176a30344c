import { copyFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { allOnPostgres } from "../postgres/databases.ts";
import { type Child, feedkeep, spawnFeedkeep } from "../process.ts";
import { until } from "../until.ts";
import { follow, PLATFORMS, posted, postsWith, startSurroundings } from "../world.ts";

/** A real process, with a followed feed in a channel on each platform. */
async function runningBot(onFinished: (cleanUp: () => Promise<void>) => void, options = {}) {
  const around = await startSurroundings();
  let bot: Child;
  onFinished(async () => {
    await bot.kill("SIGKILL");
    await around.close();
  });
  async function boot() {
    await until("the last bot to be gone", () => !around.discord.connected() && !around.slack.connected());
    bot = spawnFeedkeep(around);
    await around.connected();
  }
  await boot();
  const feed = around.site.feed();
  const seats = PLATFORMS.map((platform) => around[platform].seat());
  for (const seat of seats) await follow(seat, feed, options);
  return { around, feed, seats, boot, kill: (signal: NodeJS.Signals) => bot.kill(signal) };
}

describe.concurrent("a real process", () => {
  it.for([{}, { sender: "feed" }])(
    "posts once and in order when it is killed in mid-send, with %j",
    async (options, { onTestFinished }) => {
      const { around, feed, seats, boot, kill } = await runningBot(onTestFinished, options);
      for (const [i, platform] of PLATFORMS.entries()) around[platform].failSends(seats[i]!.channel, "stored-hang");
      const entries = [feed.add(), feed.add()];
      await Promise.all(seats.map((seat) => posted(seat, entries[0]!)));
      await kill("SIGKILL");
      entries.push(feed.add());
      await boot();
      for (const seat of seats) {
        await posted(seat, entries[2]!);
        expect(
          seat
            .posts()
            .slice(1)
            .map(({ text }) => text),
        ).toEqual(entries.map(({ word }) => expect.stringContaining(word)));
      }
    },
  );

  it.skipIf(allOnPostgres)(
    "keeps a second one off its database, lets a backup be made beside it, and restores from that",
    async ({ onTestFinished }) => {
      const { around, feed, seats, boot, kill } = await runningBot(onTestFinished);
      const [seat] = seats;
      const entry = feed.add();
      await seat!.click(await posted(seat!, entry), /Save/);
      const [second, exported, backup] = await Promise.all([
        feedkeep(around, "poll"),
        feedkeep(around, "export"),
        feedkeep(around, "backup", "copy.db"),
      ]);
      expect([second.status, second.stderr]).toEqual([
        1,
        expect.stringContaining("Another Feedkeep is already running"),
      ]);
      expect(exported.stdout).toContain(feed.url);
      expect([backup.status, statSync(join(around.folder, "copy.db")).mode & 0o777]).toEqual([0, 0o600]);

      const stopped = await kill("SIGTERM");
      expect(stopped.status).toBe(0);
      expect(stopped.stderr).toContain("ALLOW_PRIVATE_HOSTS is set without ALLOWED_SERVERS");
      copyFileSync(join(around.folder, "copy.db"), join(around.folder, "restored.db"));
      around.env.DATABASE_URL = "sqlite:restored.db";
      const polled = feed.add();
      expect((await feedkeep(around, "poll")).status).toBe(0);
      expect(seats.flatMap((one) => [entry, polled].map((shown) => postsWith(one, shown).length))).toEqual([
        1, 1, 1, 1,
      ]);
      await boot();
      expect((await seat!.command("readlater")).text).toContain(entry.word);
    },
  );

  it("names bad tokens without showing them, and exits when no platform is left", async ({ onTestFinished }) => {
    const around = await startSurroundings({ DISCORD_TOKEN: "MTIz.not.valid", SLACK_BOT_TOKEN: "xoxb-not-valid" });
    onTestFinished(() => around.close());
    const { status, stderr } = await feedkeep(around);
    expect(status).toBe(1);
    for (const name of ["DISCORD_TOKEN", "SLACK_BOT_TOKEN"]) expect(stderr).toContain(name);
    expect(stderr).not.toMatch(/not.valid/);
  });
});

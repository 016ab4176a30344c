import { existsSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "dotenv";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { createLog } from "../../../src/log.ts";
import { readSettings, SETTING_NAMES } from "../../../src/settings/settings.ts";
import { openInstallations } from "../../../src/store/installations.ts";
import { openStore } from "../../../src/store/open.ts";
import { startMailServer } from "../../adapters/mail/server.ts";
import { newDatabase, noPostgres } from "../../postgres/databases.ts";
import { feedkeep, spawnFeedkeep } from "../../process.ts";
import { until } from "../../until.ts";
import { startSurroundings, startWorld } from "../../world.ts";

let around: Awaited<ReturnType<typeof startSurroundings>>;
beforeAll(async () => {
  around = await startSurroundings();
});
afterAll(() => around.close());

/** Runs in a new folder, with the fakes' addresses but only the tokens that are given. */
async function doctor(env: Record<string, string>, files: Record<string, string> = {}) {
  const folder = mkdtempSync(join(around.folder, "doctor-"));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text, { mode: 0o644 });
  const { DISCORD_API_URL, SLACK_API_URL } = around.env;
  const { status, stdout, stderr } = await feedkeep(
    { folder, env: { DISCORD_API_URL, SLACK_API_URL, ...env } },
    "doctor",
  );
  expect([stderr, stdout.includes("\x1b")]).toEqual(["", false]);
  const faults = [...stdout.matchAll(/✗ (.*(?:\n +→.*)?)/g)].map(([, text]) => text!.replace(/\n +/, " "));
  return { status, stdout, faults, folder };
}

const matching = (...patterns: RegExp[]) => patterns.map((pattern) => expect.stringMatching(pattern));

describe.concurrent("feedkeep doctor", () => {
  it("passes a sound installation, and creates nothing", async () => {
    const mail = await startMailServer();
    const { discord, slack } = around;
    const { status, stdout, folder } = await doctor({
      ...discord.env,
      ...slack.env,
      SMTP_URL: mail.url,
      MAIL_FROM: "feeds@example.com",
    });
    await mail.close();
    expect([status, existsSync(join(folder, "data"))]).toEqual([0, false]);
    expect(stdout).toContain(`client_id=${discord.applicationId}`);
    expect(stdout).toMatch(/Discord\n {2}✓[\s\S]*Slack\n {2}✓[\s\S]*Mail\n {2}✓[\s\S]*Database\n {2}✓[\s\S]*No faults/);
  });

  it("gives the remedy for a token, a scope, a mail server and a database, and shows no secret", async () => {
    const own = await startSurroundings();
    own.slack.revokeScope("reactions:read");
    const mail = await startMailServer();
    await mail.close();
    const SMTP_URL = mail.url.replace("//", "//bot:mail-password@");
    const { status, faults, stdout } = await doctor(
      {
        ...own.env,
        DISCORD_TOKEN: "not.the.token",
        SMTP_URL,
        MAIL_FROM: "a@example.com",
        DATABASE_URL: "sqlite:notes",
      },
      { notes: "This is no database. ".repeat(20) },
    );
    await own.close();
    expect(faults).toEqual(
      matching(
        /rejected DISCORD_TOKEN.*Reset Token/,
        /add reactions:read .*reinstall/,
        /Cannot send.*host and port/,
        /not a database.*restore a backup/,
      ),
    );
    expect([status, /not\.the\.token|mail-password/.test(stdout)]).toEqual([1, false]);
  });

  it("finds a mail server that will not relay, and warns of a password in clear text, as the start does", async () => {
    const mail = await startMailServer({ password: "mail-password", atRecipient: "554 5.7.1 Relay access denied" });
    // 0.0.0.0 reaches the test's server, and is no loopback address.
    const env = { SMTP_URL: mail.url.replace("127.0.0.1", "bot:mail-password@0.0.0.0"), MAIL_FROM: "a@example.com" };
    const { faults, stdout, folder } = await doctor({ ...around.discord.env, ...env });
    const { DISCORD_API_URL, SLACK_API_URL } = around.env;
    const bot = spawnFeedkeep({ folder, env: { ...env, DISCORD_API_URL, SLACK_API_URL, WORKER_ONLY: "true" } });
    await until("the start", () => bot.output.stderr.includes("is starting"));
    const { stderr } = await bot.kill("SIGTERM");
    await mail.close();
    expect(faults).toEqual(matching(/Relay access denied.*pass mail on/));
    for (const output of [stdout, stderr]) expect(output).toMatch(/clear text[\s\S]*requireTLS=true/);
  });

  it("finds what was mistyped in .env", async () => {
    const text = `DISCORD_BOT_TOKEN=x\nset LOG_LEVEL=debug\nOTHER_PROGRAM=1\nPOLL_INTERVAL=5\n`;
    const { faults } = await doctor({}, { ".env": text });
    expect(faults).toEqual(matching(/Did you mean DISCORD_TOKEN/, /Line 2 .*LOG_LEVEL=value/, /POLL_INTERVAL must be/));
  });

  it("warns of a .env that others can read, or that the environment hides", async () => {
    const text = `DISCORD_TOKEN=${around.discord.token}\nLOG_LEVEL=debug\n`;
    const { status, stdout } = await doctor({ LOG_LEVEL: "warn" }, { ".env": text });
    expect([status, stdout]).toEqual([0, expect.stringMatching(/LOG_LEVEL in the environment hides[\s\S]*chmod 600/)]);
  });

  it("finds a failing feed and a stuck channel beside the running bot", async () => {
    const world = await startWorld();
    const seat = world.discord.seat();
    const [failing, healthy] = [await world.follow(seat), await world.follow(seat)];
    world.discord.setChannel(seat.channel, "forbidden");
    failing.override = (_, response) => response.writeHead(404).end();
    healthy.add();
    const { db } = world.bot.core.store;
    await until("two failures", () => db.selectFrom("feeds").select("id").where("failures", ">", 1).executeTakeFirst());
    await until("a refusal", () =>
      db.selectFrom("channels").select("id").where("state", "=", "forbidden").executeTakeFirst(),
    );
    const { faults } = await doctor(world.env);
    await world.close();
    expect(faults).toEqual(matching(/has been failing.*404.*\/unfollow/, /posts? waiting.*Let the bot post there/));
    expect(faults[1]).toContain(seat.channel.id);
  });

  it("tells whether ENCRYPTION_KEY opens the Slack installations", async () => {
    const path = join(around.folder, "many.db");
    const store = await openStore({ engine: "sqlite", path }, createLog("silent", [], process.stderr));
    await (await openInstallations(store, "k".repeat(32))).set("T1", "{}");
    await store.close();
    const withKey = (ENCRYPTION_KEY: string) =>
      doctor({
        SLACK_CLIENT_ID: "1.2",
        SLACK_CLIENT_SECRET: "a",
        SLACK_SIGNING_SECRET: "b",
        PUBLIC_URL: "https://feeds.example",
        DATABASE_URL: `sqlite:${path}`,
        ENCRYPTION_KEY,
      });
    const [right, wrong] = await Promise.all([withKey("k".repeat(32)), withKey("x".repeat(32))]);
    expect([right.status, right.stdout]).toEqual([
      0,
      expect.stringMatching(/feeds\.example\/slack\/install[\s\S]*in 1 workspace/),
    ]);
    expect(wrong.faults).toEqual(matching(/ENCRYPTION_KEY does not open .* T1/));
  });

  it.skipIf(noPostgres)("accepts a worker without tokens on PostgreSQL", async () => {
    const url = await newDatabase();
    await (await openStore({ engine: "postgres", url }, createLog("silent", [], process.stderr))).close();
    const { status, stdout } = await doctor({ DATABASE_URL: url, WORKER_ONLY: "true" });
    expect([status, stdout]).toEqual([0, expect.stringMatching(/✓ This is a worker[\s\S]*✓ No channel is stuck/)]);
  });

  it("warns that shards cannot be shared out on SQLite", async () => {
    const { stdout } = await doctor({ ...around.discord.env, DISCORD_SHARDS: "0/2" });
    expect(stdout).toMatch(/! This process listens to 1 of 2.*\n.*Remove DISCORD_SHARDS/);
  });
});

it("has only real settings with valid values in .env.example", () => {
  const example = parse(readFileSync(".env.example", "utf8").replace(/^# (?=[A-Z_]+=)/gm, ""));
  expect(SETTING_NAMES).toEqual(expect.arrayContaining(Object.keys(example)));
  expect(readSettings(example).MAIL_FROM).toBe("Feedkeep <feeds@example.com>");
});

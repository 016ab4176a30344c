import { expect, it } from "vitest";
import { OAUTH_APP } from "../fakes/slack/web.ts";
import { freePort } from "../free-port.ts";
import { query } from "../postgres/cluster.ts";
import { noPostgres } from "../postgres/databases.ts";
import { until } from "../until.ts";
import { follow, posted } from "../world.ts";
import { startFleet } from "./fleet.ts";

const ENCRYPTION_KEY = "a-key-that-is-only-for-this-test-0123";

it.skipIf(noPostgres)("serves each Slack workspace that installs it, from every process", async (context) => {
  const PORT = await freePort();
  const PUBLIC_URL = `http://127.0.0.1:${PORT}`;
  const fleet = await startFleet(context, {
    ...{ DISCORD_TOKEN: "", SLACK_BOT_TOKEN: "", SLACK_APP_TOKEN: "" },
    ...{ PORT, PUBLIC_URL, ENCRYPTION_KEY },
    SLACK_CLIENT_ID: OAUTH_APP.clientId,
    SLACK_CLIENT_SECRET: OAUTH_APP.clientSecret,
    SLACK_SIGNING_SECRET: OAUTH_APP.signingSecret,
  });
  const { slack } = fleet;
  const [front] = await Promise.all([fleet.add(), fleet.add({ WORKER_ONLY: "true" })]);
  await until("the install address", () => fleet.logs.some((line) => line.includes(`${PUBLIC_URL}/slack/install`)));
  for (const elsewhere of [false, true]) expect((await slack.install(PUBLIC_URL, { elsewhere })).status).toBe(200);
  const [seats, feed] = [[slack.seat(), slack.seat({ elsewhere: true })], fleet.site.feed()];
  for (const seat of seats) await follow(seat, feed);

  const unsigned = await fetch(`${PUBLIC_URL}/slack/events`, { method: "POST", body: "command=/following" });
  expect(unsigned.status).toBe(401);
  for (const path of ["/metrics", "/healthz"]) expect((await fetch(PUBLIC_URL + path)).status).toBe(404);

  await fleet.remove(front);
  const entry = feed.add();
  for (const seat of seats) await posted(seat, entry);

  const stored = await query(fleet.env.DATABASE_URL!, "select * from installations order by team");
  expect(stored.map(({ team }) => team)).toEqual(seats.map(({ channel }) => channel.server));
  expect(stored.map(({ sealed }) => sealed + Buffer.from(sealed, "base64")).join()).not.toContain("xoxb-");
  await expect(fleet.add({ ENCRYPTION_KEY: `${ENCRYPTION_KEY}!` })).rejects.toThrow(/ENCRYPTION_KEY does not open/);

  const secrets = [OAUTH_APP.clientSecret, OAUTH_APP.signingSecret, ENCRYPTION_KEY, slack.tokens.botToken];
  front.core.log.error({ err: new Error(secrets.join(" ")) }, "A library quoted its settings");
  expect(fleet.logs.at(-1)).toContain("[secret] [secret] [secret] [secret]");
  expect([secrets.filter((secret) => fleet.logs.join().includes(secret)), slack.violations]).toEqual([[], []]);
});

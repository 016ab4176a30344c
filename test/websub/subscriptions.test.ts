import { describe, expect, it } from "vitest";
import { checkHubs } from "../../bin/doctor/hubs.ts";
import { shiftStoredTimes } from "../../src/maintenance/clock.ts";
import { prune } from "../../src/maintenance/prune-job.ts";
import { DAY, HOUR } from "../../src/time.ts";
import { pushJob } from "../../src/websub/push-job.ts";
import { readerSettings } from "../adapters/web/client.ts";
import { type FakeHub, startFakeHub } from "../fakes/hub.ts";
import { startSite } from "../site.ts";
import { until } from "../until.ts";
import { useWorld } from "../world.ts";

const world = useWorld({ ALLOW_PRIVATE_HOSTS: "127.0.0.1/32" });
const findings = () => checkHubs(world.bot.core.store.db, world.bot.core.settings, Date.now() + HOUR);
const rowsAt = ({ url }: FakeHub) =>
  world.bot.core.store.db.selectFrom("subscriptions").selectAll().where("hub", "=", url).execute();

it("subscribes an unchanged feed once PUBLIC_URL is set, and doctor says if the hub never calls back", async () => {
  const hub = startFakeHub(world.site);
  hub.callsBack = false;
  const feed = await world.follow(world.discord.seat(), hub.feed());
  await until("a conditional check", () => feed.requests.at(-1)?.headers["if-none-match"]);
  expect(hub.requests).toEqual([]);

  await world.restart(readerSettings);
  await until("a request", () => hub.requests.length > 0);
  expect(await findings()).toMatchObject([{ level: "warning", text: expect.stringContaining("cannot reach") }]);
  hub.callsBack = true;
  await hub.subscribed(feed.url);
  expect(await findings()).toMatchObject([{ level: "ok" }]);
  await until("conditional checks again", () => feed.requests.at(-1)?.headers["if-none-match"]);
});

describe.concurrent("a subscription", () => {
  it("is renewed under the same callback", async () => {
    const hub = startFakeHub(world.site);
    hub.leaseSeconds = 1;
    await world.follow(world.slack.seat(), hub.feed());
    await until("a renewal", () => hub.verified.length > 1);
    expect(hub.subscriptions.size).toBe(1);
  });

  it("ends with a pause, and begins again on resuming", async () => {
    const [hub, seat] = [startFakeHub(world.site, "wordpress"), world.discord.seat()];
    const feed = await world.follow(seat, hub.feed());
    await hub.subscribed(feed.url);
    const paused = await seat.click(await seat.command("following"), "Pause");
    await until("the subscription to end", () => hub.subscriptions.size === 0);
    await seat.click(paused, "Resume");
    await hub.subscribed(feed.url);
    expect(hub.verified).toEqual(["subscribe", "unsubscribe", "subscribe"]);
  });

  it("follows its feed to a new address and hub", async () => {
    const [from, to] = [startFakeHub(world.site), startFakeHub(world.site)];
    const [feed, moved] = [await world.follow(world.slack.seat(), from.feed()), to.feed()];
    await from.subscribed(feed.url);
    feed.override = (_, response) => response.writeHead(301, { location: moved.url }).end();
    await to.subscribed(moved.url);
    await until("the old subscription to end", () => from.subscriptions.size === 0);
    expect(await rowsAt(from)).toEqual([]);
  });

  it("is not made for a feed with a secret in its address", async () => {
    const hub = startFakeHub(world.site);
    const feed = hub.feed();
    await world.follow(world.slack.seat(), { ...feed, url: `${feed.url}?token=abc123` });
    await feed.checked();
    expect(await rowsAt(hub)).toEqual([]);
  });

  it("is not asked of a hub that the address guard refuses", async () => {
    const elsewhere = await startSite("127.0.0.2");
    const hub = startFakeHub(elsewhere, "google");
    await world.follow(world.slack.seat(), Object.assign(world.site.feed(), { head: hub.feed().head }));
    expect(await until("the refusal", async () => (await rowsAt(hub))[0]?.error)).toMatch(/private/);
    expect(hub.requests).toEqual([]);
    elsewhere.close();
  });
});

it("a hub that keeps naming entries which never appear cannot keep the gaps between fetches short", async () => {
  await world.restart(readerSettings);
  const [hub, { core }] = [startFakeHub(world.site), world.bot];
  await hub.subscribed((await world.follow(world.discord.seat(), hub.feed())).url);
  const { id, feedId } = (await rowsAt(hub))[0]!;
  for (let push = 0; push < 22; push++) {
    const pushed = { fetchAt: 0, awaited: JSON.stringify([{ keys: [`g${push}`], pushedAt: Date.now() }]) };
    await core.store.write((db) => db.updateTable("subscriptions").set(pushed).where("id", "=", id).execute());
    await pushJob(core).run(String(feedId), new AbortController().signal);
  }
  expect((await rowsAt(hub))[0]!.fetchAt).toBeGreaterThan(Date.now() + 5000);
});

it("a lease keeps its length when the clock is set back", async () => {
  const hub = startFakeHub(world.site);
  await hub.subscribed((await world.follow(world.discord.seat(), hub.feed())).url);
  const { expiresAt, requestAt } = (await rowsAt(hub))[0]!;
  await shiftStoredTimes(world.bot.core, HOUR);
  expect(await rowsAt(hub)).toMatchObject([{ expiresAt: expiresAt! - HOUR, requestAt: requestAt! - HOUR }]);
});

it("an ended subscription is pruned when its hub never confirms that", async () => {
  const [hub, seat] = [startFakeHub(world.site), world.discord.seat()];
  const feed = await world.follow(seat, hub.feed());
  await hub.subscribed(feed.url);
  hub.callsBack = false;
  await seat.command("unfollow", { feed: feed.url });
  await until("the request", () => hub.requests.at(-1)?.get("hub.mode") === "unsubscribe");
  await prune(world.bot.core.store, Date.now() + 2 * DAY);
  expect(await rowsAt(hub)).toEqual([]);
});

import { Readable } from "node:stream";
import { describe, expect, it } from "vitest";
import { findFeed } from "../../src/feeds/feeds.ts";
import { HOUR } from "../../src/time.ts";
import { createPushReceiver } from "../../src/websub/push.ts";
import { formOf } from "../../src/websub/subscribe-job.ts";
import { findSubscription, reconcile } from "../../src/websub/subscriptions.ts";
import { readerSettings } from "../adapters/web/client.ts";
import { HUB_KINDS, startFakeHub } from "../fakes/hub.ts";
import { rss, type TestFeed } from "../site.ts";
import { until } from "../until.ts";
import { PLATFORMS, posted, useWorld } from "../world.ts";

// No feed is polled during these tests, so every post comes from a push.
const world = useWorld(async () => {
  const { PORT, PUBLIC_URL } = await readerSettings();
  return { PORT, PUBLIC_URL: `${PUBLIC_URL}/news`, POLL_INTERVAL: "1h", POLL_INTERVAL_MAX: "6h" };
});
const rowOf = async ({ url }: TestFeed) => (await findFeed(world.bot.core.store.db, url))!;

async function subscribe(kind?: (typeof HUB_KINDS)[number], platform: (typeof PLATFORMS)[number] = "discord") {
  const [hub, seat] = [startFakeHub(world.site, kind), world[platform].seat()];
  const feed = await world.follow(seat, hub.feed());
  return { hub, seat, feed, subscription: await hub.subscribed(feed.url) };
}

describe.concurrent("a hub", () => {
  it.each(HUB_KINDS.flatMap((kind) => PLATFORMS.map((platform) => [kind, platform] as const)))(
    "of the kind %s gets an entry to %s, until the feed is unfollowed",
    async (kind, platform) => {
      const { hub, seat, feed, subscription } = await subscribe(kind, platform);
      expect((await seat.command("following")).text).toContain("instant");
      const entry = feed.add();
      expect(await hub.push(feed, entry)).toBe(200);
      expect((await posted(seat, entry)).text).toContain(`Notes about ${entry.word}`);
      await seat.command("unfollow", { feed: feed.url });
      await until("the subscription to end", () => hub.subscriptions.size === 0);
      expect(await hub.send(subscription, "late")).toBe(410);
    },
  );

  it("posts nothing by a forged, repeated or old push, and a flood of them costs few fetches", async () => {
    const { hub, seat, feed, subscription } = await subscribe("wordpress");
    const invented = rss("Forged", [world.site.entry()]);
    expect(await hub.send({ ...subscription, secret: "wrong" }, invented)).toBe(200);
    expect((await fetch(subscription.callback, { method: "POST", body: invented })).status).toBe(200);
    await hub.send(subscription, invented.padEnd(5 * 2 ** 20)).catch(() => {});
    expect(feed.requests).toHaveLength(1);

    for (let count = 0; count < 20; count++) {
      await hub.push(feed, feed.entries[0]!);
      await hub.push(feed, world.site.entry({ date: new Date("2015-01-01") }));
    }
    await hub.push(feed, feed.add());
    await posted(seat, feed.entries[0]!);
    expect(seat.posts()).toHaveLength(2);
    expect(feed.requests.length).toBeLessThanOrEqual(5);
  });

  it("is waited for while the feed lags, is then trusted, and loses that by missing an entry", async () => {
    const { hub, seat, feed } = await subscribe("google");
    const entry = world.site.entry();
    await hub.push(feed, entry);
    await until("a fetch", () => feed.requests.length === 2);
    feed.entries.unshift(entry);
    await posted(seat, entry);
    await until("slow polling", async () => (await rowOf(feed)).nextCheckAt! > Date.now() + 5 * HOUR);

    const missed = feed.add();
    await world.bot.core.store.write((db) =>
      db.updateTable("feeds").set({ nextCheckAt: Date.now() }).where("url", "=", feed.url).execute(),
    );
    await posted(seat, missed);
    expect((await rowOf(feed)).nextCheckAt).toBeLessThan(Date.now() + 2 * HOUR);
  });

  it("that denies after it was trusted has its feed checked at once", async () => {
    const { hub, seat, feed, subscription } = await subscribe();
    await hub.push(feed, feed.add());
    await until("slow polling", async () => (await rowOf(feed)).hubTrustedUntil);
    const unpushed = feed.add();
    await hub.verify("denied", subscription);
    await posted(seat, unpushed);
    expect((await rowOf(feed)).nextCheckAt).toBeLessThan(Date.now() + 2 * HOUR);
  });

  it("on plain http is given no secret, and is heard without a signature", async () => {
    const { seat, feed, subscription } = await subscribe();
    const stored = (await findSubscription(world.bot.core.store.db, subscription.callback.slice(-40)))!;
    const overHttp = { ...stored, feedId: stored.feedId!, hub: "http://hub.example/" };
    expect(formOf({ ...stored, hub: "https://hub.example/" })["hub.secret"]).toBe(stored.secret);
    expect(Object.keys(formOf(overHttp))).not.toContain("hub.secret");
    const receive = createPushReceiver(world.bot.core);
    for (let count = 0; count < 2; count++) {
      const entry = feed.add();
      await receive(overHttp, "", Readable.from([Buffer.from(rss(feed.title, [entry]))]));
      await posted(seat, entry);
    }
  });

  it("that the feed stops naming is kept until the renewal", async () => {
    const { hub, seat, feed } = await subscribe();
    const { store } = world.bot.core;
    feed.head = "";
    await hub.push(feed, feed.add());
    await posted(seat, feed.entries[0]!);
    await store.write((db) => reconcile(db, world.bot.core.settings.PUBLIC_URL!, Date.now()));
    expect(await hub.push(feed, feed.add())).toBe(200);
    await posted(seat, feed.entries[0]!);

    await store.write((db) =>
      db.updateTable("subscriptions").set({ requestAt: 0 }).where("hub", "=", hub.url).execute(),
    );
    await until("the subscription to end", () => hub.subscriptions.size === 0);
    expect(hub.verified).toEqual(["subscribe", "unsubscribe"]);
  });

  it("is heard while a fetch is under way", async () => {
    const { hub, seat, feed } = await subscribe();
    const stale = rss(feed.title, [feed.add(), ...feed.entries.slice(1)], feed.head);
    const held = new Promise<() => void>((resolve) => {
      feed.override = (_, response) => resolve(() => response.end(stale));
    });
    await hub.push(feed, feed.entries[0]!);
    const release = await held;
    feed.override = undefined;
    await hub.push(feed, feed.add());
    release();
    await posted(seat, feed.entries[0]!);
    expect(seat.posts()).toHaveLength(3);
  });

  it("cannot speak for another feed, whatever the feed's self link says", async () => {
    const { hub, seat, feed } = await subscribe();
    const other = startFakeHub(world.site);
    const impostor = await world.follow(world.slack.seat(), other.feed(feed.url));
    await other.push(feed, feed.add());
    await until("a fetch of the impostor", () => impostor.requests.length > 1);
    expect(feed.requests).toHaveLength(1);
    expect(seat.posts()).toHaveLength(1);
    expect(hub.subscriptions.size).toBe(1);
  });

  it("may verify unasked or deny, but not change the topic or end a wanted subscription", async () => {
    const { hub, seat, feed, subscription } = await subscribe();
    expect(await hub.verify("subscribe", subscription)).toBe(true);
    expect(
      await hub.verify("subscribe", { ...subscription, callback: subscription.callback.replace("/news", "") }),
    ).toBe(true);
    expect(await hub.verify("subscribe", { ...subscription, topic: `${feed.url}2` })).toBe(false);
    expect(await hub.verify("unsubscribe", subscription)).toBe(false);
    await hub.verify("denied", subscription);
    expect((await seat.command("following")).text).not.toContain("instant");
  });
});

it("pushes work after a restart, without a new subscription, and no secret is logged", async () => {
  const all = await Promise.all(PLATFORMS.map((platform) => subscribe("superfeedr", platform)));
  await world.restart();
  for (const { hub, seat, feed, subscription } of all) {
    await hub.push(feed, feed.add());
    await posted(seat, feed.entries[0]!);
    expect(hub.requests).toHaveLength(1);
    expect(world.logs.join()).not.toMatch(new RegExp(`${subscription.secret}|${subscription.callback.slice(-40)}`));
  }
});

it("Retry-After goes before a push", async () => {
  const { hub, seat, feed } = await subscribe();
  feed.override = (_, response) => {
    feed.override = undefined;
    response.writeHead(429, { "retry-after": "1" }).end();
  };
  await hub.push(feed, feed.add());
  await until("the refusal", () => !feed.override);
  await hub.push(feed, feed.add());
  await posted(seat, feed.entries[0]!);
  expect(feed.requests[2]!.at - feed.requests[1]!.at).toBeGreaterThanOrEqual(1000);
});

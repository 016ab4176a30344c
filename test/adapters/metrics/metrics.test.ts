import { expect, it } from "vitest";
import { createMetricsCollector } from "../../../adapters/metrics/collector.ts";
import { serveMetrics } from "../../../adapters/metrics/server.ts";
import { until } from "../../until.ts";
import { posted, useWorld } from "../../world.ts";

const world = useWorld({ METRICS_PORT: "0" });

const address = (): { host: string; port: number } => JSON.parse(world.logs.find((line) => line.includes("/healthz"))!);
const get = (path: string) => fetch(`http://127.0.0.1:${address().port}${path}`);

async function metrics(): Promise<Record<string, number>> {
  const lines = (await (await get("/metrics")).text()).matchAll(/^feedkeep_(\S+) (\S+)$/gm);
  return Object.fromEntries([...lines].map(([, name, value]) => [name, Number(value)]));
}

it("answers on loopback only, and nothing but its two paths", async () => {
  expect(address().host).toBe("127.0.0.1");
  expect([await (await get("/healthz?probe")).text(), (await get("/")).status]).toEqual(["ok\n", 404]);
});

it("counts checks and sends, and shows what is waiting and which feed costs most", async () => {
  const seat = world.slack.seat();
  const feed = await world.follow(seat);
  world.slack.failSends(seat.channel, "rate-limit");
  await posted(seat, feed.add());
  world.slack.setChannel(seat.channel, "forbidden");
  feed.add();
  feed.add();
  await until("the queue", async () => (await metrics())['queue_posts{platform="slack",state="forbidden"}'] === 2);
  feed.override = (_, response) => response.writeHead(500).end();
  await until("the failure", async () => (await metrics()).feeds_failing === 1);

  const all = await metrics();
  expect(all).toMatchObject({
    database_up: 1,
    feeds: 1,
    'sends_total{platform="slack",result="sent"}': 2,
    'sends_total{platform="slack",result="retry"}': 1,
    'sends_total{platform="discord",result="sent"}': 0,
    'queue_posts{platform="discord",state="open"}': 0,
  });
  expect(all['checks_total{result="failed"}']).toBeGreaterThan(0);
  expect(all['queue_age_seconds{platform="slack",state="forbidden"}']).toSatisfy((age) => age > 0 && age < 60);
  expect(await (await get("/metrics")).text()).toContain(
    `feedkeep_top_feed_entries{id="1",feed="${world.site.origin}/`,
  );
});

it("names the settings to change when its port is taken", async () => {
  const { core } = world.bot;
  const second = serveMetrics(
    { ...core, settings: { ...core.settings, METRICS_PORT: address().port } },
    createMetricsCollector(),
  );
  await expect(second).rejects.toThrow(/another program is using that port.*METRICS_PORT/);
});

it("shows checks that are overdue", async () => {
  const { jobs, store } = world.bot.core;
  await jobs.stop();
  await store.write((db) =>
    db
      .updateTable("feeds")
      .set({ nextCheckAt: Date.now() - 90_000 })
      .execute(),
  );
  expect(await metrics()).toMatchObject({ feeds_due: 1, feeds_due_age_seconds: expect.closeTo(100, -2) });
});

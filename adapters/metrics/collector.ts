import { Counter, collectDefaultMetrics, Gauge, Registry } from "prom-client";
import type { Platform } from "../../src/chat/platform.ts";
import { readCosts } from "../../src/maintenance/costs.ts";
import { readStatus } from "../../src/maintenance/status.ts";
import type { Fetcher } from "../../src/sources/fetcher.ts";
import type { Db } from "../../src/store/tables.ts";
import { SECOND } from "../../src/time.ts";

/** Counts this process's feed checks and sends, by wrapping the `Fetcher` and each `Platform`. */
export interface MetricsCollector {
  fetcher(fetcher: Fetcher): Fetcher;
  platform(platform: Platform): Platform;
  /** In Prometheus's text format. The counters are reported even when the database is down. */
  report(db: Db): Promise<{ contentType: string; text: string }>;
}

export function createMetricsCollector(): MetricsCollector {
  const registry = new Registry();
  collectDefaultMetrics({ register: registry });
  const counter = (name: string, help: string, labelNames: string[]): Counter =>
    new Counter({ name: `feedkeep_${name}_total`, help, labelNames, registers: [registry] });
  const checks = counter("checks", "Checks of feeds by this process.", ["result"]);
  const sends = counter("sends", "Tries by this process to send a message.", ["platform", "result"]);
  const platforms: string[] = [];
  for (const result of ["feed", "unchanged", "failed"]) checks.inc({ result }, 0);

  return {
    fetcher: (fetcher) => ({
      ...fetcher,
      async check(...args) {
        const result = await fetcher.check(...args);
        checks.inc({ result: result.kind });
        return result;
      },
    }),
    platform(platform) {
      platforms.push(platform.name);
      sends.inc({ platform: platform.name, result: "sent" }, 0);
      const send: Platform["sender"]["send"] = async (...args) => {
        const result = await platform.sender.send(...args);
        sends.inc({ platform: platform.name, result: result.kind });
        return result;
      };
      return { ...platform, sender: { ...platform.sender, send } };
    },
    async report(db) {
      const text = await Registry.merge([registry, await gaugesOf(db, platforms)]).metrics();
      return { contentType: registry.contentType, text };
    },
  };
}

/** These describe the whole installation, so every process reports the same. */
async function gaugesOf(db: Db, platforms: string[]): Promise<Registry> {
  const registry = new Registry();
  const gauge = (name: string, help: string, labelNames: string[] = []): Gauge =>
    new Gauge({ name: `feedkeep_${name}`, help, labelNames, registers: [registry] });
  const now = Date.now();
  const status = await Promise.all([readStatus(db, now), readCosts(db, now)]).catch(() => null);
  gauge("database_up", "Whether the database answered.").set(status ? 1 : 0);
  if (!status) return registry;

  const [{ feeds, queues }, costs] = status;
  const age = (since: number | null): number => (now - (since ?? now)) / SECOND;
  gauge("feeds", "Feeds that are being followed.").set(feeds.active);
  gauge("feeds_failing", "Feeds whose last check failed.").set(feeds.failing);
  gauge("feeds_due", "Feeds whose check is due.").set(feeds.due);
  gauge("feeds_due_age_seconds", "How long the most overdue check has waited.").set(age(feeds.since));
  const depth = gauge("queue_posts", "Posts that are due and not yet sent.", ["platform", "state"]);
  const oldest = gauge("queue_age_seconds", "How long the oldest of those has waited.", ["platform", "state"]);
  const empty = platforms.map((platform) => ({ platform, state: "open", posts: 0, since: now }));
  for (const { platform, state, posts, since } of [...empty, ...queues]) {
    depth.set({ platform, state }, posts);
    oldest.set({ platform, state }, age(since));
  }
  // Two URLs may be the same once their secrets are hidden, so the feed's id is a label too.
  for (const [metric, help, list] of [
    ["top_feed_bytes", "What the largest feeds store.", costs.feedBytes],
    ["top_feed_entries", "The last day's entries of the busiest feeds.", costs.feedEntries],
  ] as const) {
    const top = gauge(metric, help, ["id", "feed"]);
    for (const { id, name, amount } of list) top.set({ id, feed: name }, amount);
  }
  for (const [metric, help, list] of [
    ["top_server_bytes", "What the feeds of the largest servers store.", costs.serverBytes],
    ["top_server_posts", "The last day's posts of the busiest servers.", costs.serverPosts],
  ] as const) {
    const top = gauge(metric, help, ["server"]);
    for (const { name, amount } of list) top.set({ server: name }, amount);
  }
  return registry;
}

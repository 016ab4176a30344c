import type { Core } from "../core.ts";
import type { JobType } from "../jobs/jobs.ts";
import { prepared } from "../store/prepared.ts";
import { isLoopbackUrl, isSecureUrl } from "../text/url/loopback.ts";
import { backOff, DAY, SECOND } from "../time.ts";
import { callbackBase, endIfHubDropped, needsReconciling, reconcile, type Subscription } from "./subscriptions.ts";
import { LEASE_MS, shortestRequestGap } from "./verify.ts";

const NAME = "subscribe";
/** The job's other keys are the host names of hubs, which have no space. */
const RECONCILE = "all feeds";
/** Comparing all feeds with their subscriptions takes at most one part in this many of the time. */
const RECONCILE_PAUSE_FACTOR = 200;
const MAX_RECONCILE_PAUSE_MS = 30 * SECOND;
const UNSUBSCRIBE_ATTEMPTS = 3;
/** After this long, a hub gives up its slot if others are waiting for one. */
const TURN_MS = 2 * SECOND;

const selectDueHubs = prepared((db, now: number) =>
  db.selectFrom("subscriptions").select("hubHost").distinct().where("requestAt", "<=", now),
);

/** Asks hubs to begin, renew and end subscriptions, one request at a time for each hub. */
export function subscribeJob(core: Core, publicUrl: string): JobType {
  const { store, jobs } = core;
  const dueHubs = async (now: number): Promise<string[]> =>
    (await selectDueHubs(store.db, now)).map(({ hubHost }) => hubHost);
  let compareAt = 0;
  return {
    name: NAME,
    concurrency: 32,
    async due(now) {
      const [hubs, startedAt] = [await dueHubs(now), performance.now()];
      if (startedAt < compareAt) return hubs;
      const differs = await needsReconciling(store.db, publicUrl);
      const pauseMs = (performance.now() - startedAt) * RECONCILE_PAUSE_FACTOR;
      compareAt = startedAt + Math.min(pauseMs, MAX_RECONCILE_PAUSE_MS);
      return differs ? [RECONCILE, ...hubs] : hubs;
    },
    async run(key, signal, slot) {
      if (key === RECONCILE) {
        while (!signal.aborted && (await store.write((db) => reconcile(db, publicUrl, Date.now()))));
        return jobs.wake(NAME, await dueHubs(Date.now()));
      }
      const turnEndsAt = performance.now() + TURN_MS;
      while (!signal.aborted && !(performance.now() > turnEndsAt && slot?.contended())) {
        const next = await store.db
          .selectFrom("subscriptions")
          .selectAll()
          .where("hubHost", "=", key)
          .where("requestAt", "<=", Date.now())
          .orderBy("requestAt")
          .limit(1)
          .executeTakeFirst();
        if (!next) return;
        if (!(await endIfHubDropped(store, next, Date.now()))) await request(core, next);
      }
    },
  };
}

async function request({ store, fetcher, settings, log }: Core, subscription: Subscription): Promise<void> {
  const { id, feedId, hub, hubHost, publicUrl } = subscription;
  const [now, attempts] = [Date.now(), subscription.attempts + 1];
  const isLast = feedId === null && attempts >= UNSUBSCRIBE_ATTEMPTS;
  const requestAt = isLast ? null : now + Math.round(backOff(attempts, shortestRequestGap(settings), DAY));
  // Stored first, since a hub may verify before it answers, and the verification sets the time of the renewal.
  const { numUpdatedRows } = await store.write((db) =>
    db
      .updateTable("subscriptions")
      .set({ requestAt, requestedAt: subscription.requestedAt ?? now, attempts, error: null })
      .where("id", "=", id)
      .where("requestAt", "=", subscription.requestAt)
      .executeTakeFirst(),
  );
  if (numUpdatedRows === 0n || (isLoopbackUrl(publicUrl) && !isLoopbackUrl(hub))) return;

  const result = await fetcher.postForm(hub, formOf(subscription));
  if (result.kind !== "failed") return;
  // The rest of a failure's message is advice for someone who follows a feed.
  const error = result.message.replace(/(?<=\.) .*/s, "");
  if (attempts === 1) log.info({ hub: hubHost }, `A request to a hub failed, and will be repeated: ${error}`);
  await store.write((db) =>
    db.updateTable("subscriptions").set({ error }).where("id", "=", id).where("attempts", "=", attempts).execute(),
  );
}

export function formOf({ feedId, hub, topic, publicUrl, token, secret }: Subscription): Record<string, string> {
  return {
    "hub.mode": feedId === null ? "unsubscribe" : "subscribe",
    "hub.topic": topic,
    "hub.callback": callbackBase(publicUrl) + token,
    // Hubs of the older protocol, such as WordPress.com's, refuse a request without it.
    "hub.verify": "async",
    ...(feedId !== null && { "hub.lease_seconds": String(LEASE_MS / SECOND) }),
    // WebSub forbids sending the secret unencrypted.
    ...(feedId !== null && isSecureUrl(hub) && { "hub.secret": secret }),
  };
}

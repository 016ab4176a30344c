// Takes a hub's push, which does no more than make a fetch of its own feed due.

import { createHmac, timingSafeEqual } from "node:crypto";
import { LRUCache } from "lru-cache";
import type { Core } from "../core.ts";
import { createRateLimiter } from "../people/rate-limit.ts";
import type { Db } from "../store/tables.ts";
import { consumeRateLimit } from "../store/waits.ts";
import { isSecureUrl } from "../text/url/loopback.ts";
import { MINUTE } from "../time.ts";
import { type AwaitedEntry, entriesOfPush, MAX_AWAITED, readAwaited, stillMissing } from "./awaited.ts";
import { PUSH_JOB } from "./push-job.ts";
import { lockSubscription, type Subscription } from "./subscriptions.ts";

const SIGNATURE = /^(sha(?:1|256|384|512))=([\da-f]+)$/;
const MAX_PUSH_BYTES = 4 * 1024 * 1024;
/** Only this much of a push is kept and parsed. New entries come first. */
const PARSED_BYTES = 64 * 1024;
const PARSED_PER_MINUTE = 60;
/** Pushes that name a new entry have an allowance of their own, which edits and repeats cannot use up. */
const FETCHES = { new: { count: 20, periodMs: 10 * MINUTE }, other: { count: 3, periodMs: 3 * MINUTE } };

export type PushReceiver = (
  subscription: Subscription & { feedId: number },
  signature: string,
  body: AsyncIterable<Buffer>,
) => Promise<void>;

/** The receiver drops a push that is too large or wrongly signed, and may leave the rest of its body unread. */
export function createPushReceiver({ store, jobs }: Pick<Core, "store" | "jobs">): PushReceiver {
  const received = new LRUCache<string, true>({ max: 1000, ttl: MINUTE });
  const consumeParse = createRateLimiter(PARSED_PER_MINUTE);
  return async (subscription, signature, body) => {
    const { id, feedId, topic, fetchAt } = subscription;
    const push = await readPush(body, signature, subscription);
    if (!push || received.has(push.digest)) return;
    const now = Date.now();
    const isFlood = consumeParse(String(id), 1, now) > 0;
    if (isFlood && fetchAt !== null && fetchAt < now + MINUTE) return;
    const entries = isFlood ? [] : await entriesOfPush(push.start, topic, now);
    const isDue = await store.write((db) => scheduleFetch(db, id, entries, now));
    // Pushes that name no entry may all be alike, and each mean news.
    if (entries[0]?.keys.length !== 0) received.set(push.digest, true);
    if (isDue) jobs.wake(PUSH_JOB, [String(feedId)]);
  };
}

/**
 * The start of the body, and a digest of all of it. Null unless `signature`, the header `X-Hub-Signature`, is right. A
 * hub on plain http was given no secret and cannot sign: there, the token in the callback is the only proof.
 */
async function readPush(
  body: AsyncIterable<Buffer>,
  signature: string,
  { hub, secret }: Subscription,
): Promise<{ start: Buffer; digest: string } | null> {
  const mustBeSigned = isSecureUrl(hub);
  const [, method = "sha256", hex = ""] = SIGNATURE.exec(signature.toLowerCase()) ?? [];
  if (mustBeSigned && !hex) return null;
  const hmac = createHmac(method, secret);
  const start: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of body) {
    if (bytes < PARSED_BYTES) start.push(chunk);
    bytes += chunk.length;
    if (bytes > MAX_PUSH_BYTES) return null;
    hmac.update(chunk);
  }
  const [expected, given] = [hmac.digest(), Buffer.from(hex, "hex")];
  if (mustBeSigned && (expected.length !== given.length || !timingSafeEqual(expected, given))) return null;
  return { start: Buffer.concat(start).subarray(0, PARSED_BYTES), digest: expected.toString("base64") };
}

/** Returns whether the fetch is due at once. */
async function scheduleFetch(db: Db, id: number, pushed: AwaitedEntry[], now: number): Promise<boolean> {
  const row = await lockSubscription(db, id);
  if (!row?.feedId) return false;
  const awaited = readAwaited(row.awaited);
  const added = (await stillMissing(db, row.feedId, pushed)).filter(
    ({ keys }) => !awaited.some((known) => known.keys[0] === keys[0]),
  );
  let { fetchAt } = row;
  if (fetchAt === null || fetchAt > now) {
    const kind = added.length > 0 ? "new" : "other";
    const { count, periodMs } = FETCHES[kind];
    const slot = await consumeRateLimit(db, `push:${kind}:${row.feedId}`, count, periodMs, now);
    fetchAt = Math.min(fetchAt ?? Number.POSITIVE_INFINITY, slot.granted ? now : slot.retryAt);
  }
  const all = JSON.stringify([...added, ...awaited].slice(0, MAX_AWAITED));
  await db.updateTable("subscriptions").set({ fetchAt, awaited: all }).where("id", "=", id).execute();
  return fetchAt <= now;
}

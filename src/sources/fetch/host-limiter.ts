import PQueue from "p-queue";
import { DAY } from "../../time.ts";
import { busy, failure } from "../failures.ts";
import type { FetchFailure } from "../fetcher.ts";

/** Hundreds of requests started in one iteration of the event loop would be answered together, and delay commands. */
const STARTS_PER_ITERATION = 16;

/** The stored `Retry-After` time of a host name, or null. */
export type RetryAfterLookup = (host: string) => Promise<number | null>;

export type HostLimiter = <Result extends { kind: "response" }>(
  host: string,
  request: () => Promise<Result | FetchFailure>,
  redirected?: { maxWaitMs?: number },
  onDemand?: boolean,
) => Promise<Result | FetchFailure>;

/**
 * Runs at most `concurrency` requests to a host at once, and fails them as `busy` until its `Retry-After` has passed.
 * A request that another host `redirected` here goes after the host's own, and fails as `crowded` after `maxWaitMs`.
 * Requests made `onDemand`, because a person asked, leave one connection to the checks of the host's feeds.
 */
export function createHostLimiter(concurrency: number, getRetryAfter?: RetryAfterLookup): HostLimiter {
  const queues = new Map<string, PQueue>();
  const onDemandQueues = new Map<string, PQueue>();
  // Kept in memory too: queued requests start before the caller has stored the time that `getRetryAfter` reads.
  const retryAfterByHost = new Map<string, number>();
  const starting: (() => void)[] = [];

  function startBatch(): void {
    for (const start of starting.splice(0, STARTS_PER_ITERATION)) start();
    if (starting.length > 0) setImmediate(startBatch);
  }

  const limit: HostLimiter = (host, request, redirected) => {
    let queue = queues.get(host);
    if (!queue) {
      queue = new PQueue({ concurrency }).on("idle", () => queues.delete(host));
      queues.set(host, queue);
    }
    const givingUp = redirected?.maxWaitMs === undefined ? undefined : new AbortController();
    const timer = givingUp && setTimeout(() => givingUp.abort(), redirected?.maxWaitMs);
    const queued = queue.add(
      async () => {
        clearTimeout(timer);
        await new Promise<void>((start) => starting.push(start) === 1 && setImmediate(startBatch));
        const stored = (await getRetryAfter?.(host)) ?? 0;
        const remembered = retryAfterByHost.get(host) ?? 0;
        // `parseRetryAfter` allows a day at most, so a later time means that the system clock was set back.
        const until = remembered > Date.now() + DAY ? stored : Math.max(stored, remembered);
        if (until > Date.now()) return busy(host, until);
        retryAfterByHost.delete(host);
        const result = await request();
        if (result.kind === "failed" && result.retryAfter) retryAfterByHost.set(host, result.retryAfter.until);
        return result;
      },
      { priority: redirected ? -1 : 0, signal: givingUp?.signal },
    );
    if (!givingUp) return queued;
    return queued.catch((error: unknown) => {
      if (!givingUp.signal.aborted) throw error;
      return failure("crowded", `Too many requests are waiting for ${host}. Try again later.`);
    });
  };

  return (host, request, redirected, onDemand) => {
    if (!onDemand) return limit(host, request, redirected);
    const queue =
      onDemandQueues.get(host) ??
      new PQueue({ concurrency: Math.max(1, concurrency - 1) }).on("idle", () => onDemandQueues.delete(host));
    onDemandQueues.set(host, queue);
    return queue.add(() => limit(host, request, redirected));
  };
}

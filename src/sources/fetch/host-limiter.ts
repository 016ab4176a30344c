import PQueue from "p-queue";
import { DAY } from "../../time.ts";
import { busy } from "../failures.ts";
import type { FetchFailure } from "../fetcher.ts";

/** Hundreds of requests started in one turn of the event loop, and then answered in one, would hold up commands. */
const STARTS_PER_TURN = 16;

/** Until when a host name is to be left alone. */
export type RetryAfterLookup = (host: string) => Promise<number | null>;

export type Turns = <Result extends { kind: "answer" }>(
  host: string,
  request: () => Promise<Result | FetchFailure>,
) => Promise<Result | FetchFailure>;

/** Makes at most `concurrency` requests to a host at once, and none to a host that has asked for a pause. */
export function createTurns(concurrency: number, getRetryAfter?: RetryAfterLookup): Turns {
  const queues = new Map<string, PQueue>();
  // The requests already in line would go out before the caller has stored a pause for `getRetryAfter` to tell of.
  const pauses = new Map<string, number>();
  const starting: (() => void)[] = [];

  function startSome(): void {
    for (const start of starting.splice(0, STARTS_PER_TURN)) start();
    if (starting.length > 0) setImmediate(startSome);
  }

  return (host, request) => {
    let queue = queues.get(host);
    if (!queue) {
      queue = new PQueue({ concurrency }).on("idle", () => queues.delete(host));
      queues.set(host, queue);
    }
    return queue.add(async () => {
      await new Promise<void>((start) => starting.push(start) === 1 && setImmediate(startSome));
      const stored = (await getRetryAfter?.(host)) ?? 0;
      const paused = pauses.get(host) ?? 0;
      // No pause is longer than a day, unless the clock was set back.
      const until = paused > Date.now() + DAY ? stored : Math.max(stored, paused);
      if (until > Date.now()) return busy(host, until);
      pauses.delete(host);
      const result = await request();
      if (result.kind === "failed" && result.retryAfter) pauses.set(host, result.retryAfter.until);
      return result;
    });
  };
}

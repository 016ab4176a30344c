// Runs filters without blocking the event loop. A pattern's size says little of its cost, which depends on the text,
// so every filter is first tried on the event loop under a time limit. One that exceeds it is costly, and moves to a
// worker thread. In both places feeds take turns.
import { hash } from "node:crypto";
import { setTimeout } from "node:timers/promises";
import { LRUCache } from "lru-cache";
import { createGroupTurns } from "../../jobs/turns.ts";
import { createThreadPool } from "../../threads/pool.ts";
import { withinTime } from "../../threads/time-limit.ts";
import { HOUR, MINUTE } from "../../time.ts";
import { countWork, discardCompiled, loadPatternEngine, mayHavePatterns, measurePattern, verdictOf } from "./filter.ts";
import type { FilterInput } from "./input.ts";
import { type FilterRules, listsOf, rulesKey, type Verdict, verdictByLink, weightOf } from "./rules.ts";
import type { FilterResult, FilterTask, Judged } from "./worker.ts";

/** A turn on the event loop starts no further entry after `SLICE_MS`, and is stopped after `MAX_TURN_MS`. */
const SLICE_MS = 5;
const MAX_TURN_MS = 50;
/** One stopped turn may be due to a busy machine or to code that runs for the first time. */
const STOPS_UNTIL_COSTLY = 2;
const MAX_LIGHT_WEIGHT = 150;

/** One follow's filter. */
export interface FeedFilter {
  feedId: number;
  rules: FilterRules;
}

const onEventLoop = createGroupTurns();
const onThread = createGroupTurns();
const pool = createThreadPool<FilterTask, FilterResult>({
  script: new URL("./worker.js", import.meta.url),
  maxThreads: 1,
  memoryLimitMb: 384,
  timeoutMs: MINUTE,
  timeoutMessage: "The filter took more than a minute for one entry.",
});
/** How many of a filter's turns in a row were stopped, by a hash of its feed and rules. */
const stops = new LRUCache<string, number>({ max: 50_000, ttl: HOUR });
const keyOf = ({ feedId, rules }: FeedFilter): string => hash("sha1", `${feedId} ${rulesKey(rules)}`);

export function isCostly(filter: FeedFilter): boolean {
  return (stops.get(keyOf(filter)) ?? 0) >= STOPS_UNTIL_COSTLY;
}

/** Light filters and heavy ones wait in separate lines, so that many heavy ones do not keep a light one waiting. */
export function lineOf(rules: FilterRules): "light" | "heavy" {
  return weightOf(rules) <= MAX_LIGHT_WEIGHT ? "light" : "heavy";
}

/** Judges as many of the first entries as fit in one turn on the event loop: none, if the filter is costly. */
export async function judgeOnEventLoop(filter: FeedFilter, entries: readonly FilterInput[]): Promise<Judged> {
  const { feedId, rules } = filter;
  if (listsOf(rules).length === 0) return { verdicts: entries.map(({ link }) => verdictByLink(rules, link)), ms: 0 };
  if (isCostly(filter)) return { verdicts: [], ms: 0 };
  if (mayHavePatterns(rules)) await loadPatternEngine();
  return onEventLoop(`${feedId} ${lineOf(rules)}`, async () => {
    const verdicts: Verdict[] = [];
    const start = performance.now();
    const finished = withinTime(MAX_TURN_MS, () => {
      for (const entry of entries) {
        verdicts.push(verdictOf(rules, entry));
        if (performance.now() - start > SLICE_MS) return;
      }
    });
    const ms = performance.now() - start;
    countWork(ms);
    const key = keyOf(filter);
    if (finished) stops.delete(key);
    else {
      discardCompiled(rules);
      stops.set(key, (stops.get(key) ?? 0) + 1);
    }
    // A command takes many iterations of the event loop, and must not wait for a long turn in each of them.
    if (ms > 2 * SLICE_MS) await setTimeout(ms / 2);
    return { verdicts, ms };
  });
}

/** Judges one entry. Rejects when `signal` aborts, or when the thread's time or memory limit is exceeded. */
export function judgeOnThread(filter: FeedFilter, entry: FilterInput, signal?: AbortSignal): Promise<Judged> {
  async function run(): Promise<Judged> {
    const judged = (await pool.run({ rules: filter.rules, entry: entry.fields() }, { signal })) as Judged;
    if (judged.ms < SLICE_MS) stops.delete(keyOf(filter));
    return judged;
  }
  // Settles as soon as `signal` aborts, and not only when the turn comes.
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const abort = (): void => reject(signal?.reason);
    signal?.addEventListener("abort", abort);
    onThread(`${filter.feedId} ${lineOf(filter.rules)}`, run)
      .then(resolve, reject)
      .finally(() => signal?.removeEventListener("abort", abort));
  });
}

/** The verdicts on the entries, in order. There are fewer of them than entries only if `signal` has aborted. */
export async function judge(
  filter: FeedFilter,
  entries: readonly FilterInput[],
  signal?: AbortSignal,
): Promise<Verdict[]> {
  const verdicts: Verdict[] = [];
  try {
    for (let next = entries[0]; next && !signal?.aborted; next = entries[verdicts.length]) {
      const turn = isCostly(filter)
        ? judgeOnThread(filter, next, signal)
        : judgeOnEventLoop(filter, entries.slice(verdicts.length));
      verdicts.push(...(await turn).verdicts);
    }
  } catch (error) {
    if (!signal?.aborted) throw error;
  }
  return verdicts;
}

/** `measurePattern`, which can take seconds too: ignoring case visits every character of a range such as `[B-𞤀]`. */
export async function patternSize(pattern: string): Promise<number | string> {
  await loadPatternEngine();
  let size: number | string | undefined;
  await onEventLoop("typed", () =>
    withinTime(MAX_TURN_MS, () => {
      size = measurePattern(pattern);
    }),
  );
  return size ?? onThread("typed", () => pool.run({ pattern }) as Promise<number | string>);
}

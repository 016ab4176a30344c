// Runs filters without blocking the event loop. A pattern's size says little of its cost, which depends on the text,
// so every filter is first tried on the event loop under a time limit. One that exceeds it is costly, and moves to a
// worker thread. In both places feeds take turns.
import { LRUCache } from "lru-cache";
import { createTurns } from "../../jobs/turns.ts";
import { createThreadPool } from "../../threads/pool.ts";
import { withinTime } from "../../threads/time-limit.ts";
import { MINUTE } from "../../time.ts";
import { countWork, discardCompiled, loadPatternEngine, mayHavePatterns, measurePattern, verdictOf } from "./filter.ts";
import type { FilterInput } from "./input.ts";
import { type FilterRules, listsOf, rulesKey, type Verdict, verdictByLink } from "./rules.ts";
import type { FilterResult, FilterTask, Judged } from "./worker.ts";

/** A turn on the event loop starts no further entry after `SLICE_MS`, and is stopped after `MAX_TURN_MS`. */
const SLICE_MS = 5;
const MAX_TURN_MS = 50;

/** One follow's filter. */
export interface FeedFilter {
  feedId: number;
  rules: FilterRules;
}

const onEventLoop = createTurns();
const onThread = createTurns();
const pool = createThreadPool<FilterTask, FilterResult>({
  script: new URL("./worker.js", import.meta.url),
  maxThreads: 1,
  memoryLimitMb: 384,
  timeoutMs: MINUTE,
  timeoutMessage: "The filter took more than a minute for one entry.",
});
const costly = new LRUCache<string, true>({ max: 5000, ttl: MINUTE });
const keyOf = ({ feedId, rules }: FeedFilter): string => `${feedId} ${rulesKey(rules)}`;

export function isCostly(filter: FeedFilter): boolean {
  return costly.has(keyOf(filter));
}

/** Judges as many of the first entries as fit in one turn on the event loop: none, if the filter is costly. */
export async function judgeOnEventLoop(filter: FeedFilter, entries: readonly FilterInput[]): Promise<Judged> {
  const { feedId, rules } = filter;
  if (listsOf(rules).length === 0) return { verdicts: entries.map(({ link }) => verdictByLink(rules, link)), ms: 0 };
  if (isCostly(filter)) return { verdicts: [], ms: 0 };
  if (mayHavePatterns(rules)) await loadPatternEngine();
  return onEventLoop(String(feedId), () => {
    const verdicts: Verdict[] = [];
    const start = performance.now();
    const finished = withinTime(MAX_TURN_MS, () => {
      for (const entry of entries) {
        verdicts.push(verdictOf(rules, entry));
        if (performance.now() - start > SLICE_MS) return;
      }
    });
    if (!finished) {
      discardCompiled(rules);
      costly.set(keyOf(filter), true);
    }
    const ms = performance.now() - start;
    countWork(ms);
    return { verdicts, ms };
  });
}

/** Judges one entry. Rejects when `signal` aborts, or when the thread's time or memory limit is exceeded. */
export function judgeOnThread(
  { feedId, rules }: FeedFilter,
  entry: FilterInput,
  signal?: AbortSignal,
): Promise<Judged> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const abort = (): void => reject(signal?.reason);
    signal?.addEventListener("abort", abort);
    onThread(String(feedId), () => pool.run({ rules, entry: entry.fields() }, { signal }) as Promise<Judged>)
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

// Which of a person's unread entries the filters of their follows let through. Judging them can take far longer than a
// page may, so it goes on in the background, and each verdict is kept.
import { setImmediate, setTimeout } from "node:timers/promises";
import { LRUCache } from "lru-cache";
import PQueue from "p-queue";
import type { Follow } from "../../follows/follows.ts";
import { rulesKey, rulesOf } from "../../options/filter/rules.ts";
import type { Db } from "../../store/tables.ts";
import { MINUTE } from "../../time.ts";
import { byFeed, type FeedState } from "../feed-states.ts";
import { passingIds } from "../filters.ts";
import { unreadIds } from "../watermarks.ts";

/** Pages wait for a feed's verdicts until this long after they were asked for, and then go without. */
const WAIT_MS = 300;
/** An entry that is edited, or that is deleted behind the limit, can change a result without changing the feed's state. */
const FRESH_MS = 10 * MINUTE;
const MAX_CACHED_IDS = 2_000_000;
/** What a result takes in memory apart from its ids, counted in ids. */
const RESULT_SIZE = 100;
/** Two, so that one slow filter does not hold up a person's other feeds. */
const FEEDS_AT_ONCE = 2;

interface FilteredUnread {
  /** The unread entries that were judged. */
  ids: number[];
  /** Those that pass, by the id of each follow. */
  passing: Map<number, number[]>;
  /** Whether there are unread entries that were not judged. */
  more: boolean;
}

interface Result extends FilteredUnread {
  rules: string;
  state: string;
  /** When the oldest of its verdicts was reached. */
  judgedAt: number;
}

interface Task {
  key: string;
  waitUntil: number;
  done: Promise<void>;
}

/** By feed. `follows` are those that have a filter, and `limit` is how many of a feed's entries are judged. */
type LoadFiltered = (
  personId: number,
  states: readonly FeedState[],
  follows: readonly Follow[],
  limit: number,
) => Promise<Map<number, FilteredUnread>>;

export function createFilteredLoader(db: Db): LoadFiltered {
  const results = new LRUCache<string, Result>({
    maxSize: MAX_CACHED_IDS,
    sizeCalculation: ({ ids, passing }) => RESULT_SIZE + ids.length * (1 + passing.size),
  });
  const [tasks, queues] = [new Map<string, Task>(), new Map<number, PQueue>()];
  const isFresh = ({ judgedAt }: Result): boolean => performance.now() - judgedAt < FRESH_MS;

  function queueOf(personId: number): PQueue {
    const queue =
      queues.get(personId) ?? new PQueue({ concurrency: FEEDS_AT_ONCE }).on("idle", () => queues.delete(personId));
    queues.set(personId, queue);
    return queue;
  }

  /** A failure is left for the view of that feed to report. It must not take down every page with a menu. */
  function schedule(personId: number, slot: string, key: string, waitMs: number, judge: () => Promise<Result>): Task {
    const waiting = tasks.get(slot);
    if (waiting?.key === key) return waiting;
    const isLatest = (): boolean => tasks.get(slot) === task;
    async function run(): Promise<void> {
      // SQLite's driver is synchronous, so without this many feeds would block the event loop together.
      await setImmediate();
      const result = isLatest() && (await judge().catch(() => null));
      if (!isLatest()) return;
      if (result) results.set(slot, result);
      tasks.delete(slot);
    }
    const task: Task = { key, waitUntil: performance.now() + waitMs, done: queueOf(personId).add(run) };
    tasks.set(slot, task);
    return task;
  }

  return async (personId, states, follows, limit) => {
    const ofFeeds = byFeed(follows);
    const feeds = states.flatMap((one) => {
      const { feedId, count } = one;
      const ofFeed = ofFeeds.get(feedId);
      if (!ofFeed || count === 0) return [];
      const rules = ofFeed.map(({ id, options }) => `${id} ${rulesKey(rulesOf(options))}`).join();
      return { feedId, ofFeed, rules, slot: `${personId} ${feedId}`, state: `${limit} ${Object.values(one)}` };
    });

    const due = feeds.flatMap(({ feedId, ofFeed, rules, slot, state }) => {
      const cached = results.get(slot);
      const isCurrent = cached?.rules === rules && cached.state === state;
      if (isCurrent && isFresh(cached)) return [];
      return schedule(personId, slot, `${state} ${rules}`, isCurrent ? 0 : WAIT_MS, async () => {
        const unread = await unreadIds(db, personId, feedId, limit + 1);
        const earlier = cached?.rules === rules && isFresh(cached) ? cached : undefined;
        const verdicts = await judgeNew(db, ofFeed, unread.slice(0, limit), earlier);
        return { ...verdicts, rules, state, more: unread.length > limit };
      });
    });
    const awaited = due.filter(({ waitUntil }) => waitUntil > performance.now());
    if (awaited.length > 0) {
      const ms = awaited.reduce((latest, { waitUntil }) => Math.max(latest, waitUntil), 0) - performance.now();
      const timeout = setTimeout(Math.max(1, ms), null, { ref: false });
      await Promise.race([Promise.all(awaited.map(({ done }) => done)), timeout]);
    }

    const current = new Map<number, FilteredUnread>();
    for (const { feedId, rules, slot, state } of feeds) {
      const result = results.get(slot);
      if (result?.rules === rules && result.state === state) current.set(feedId, result);
    }
    return current;
  };
}

/** Judges those of `ids` on which `earlier` has no verdict. */
async function judgeNew(
  db: Db,
  follows: readonly Follow[],
  ids: number[],
  earlier: Result | undefined,
): Promise<Pick<Result, "ids" | "passing" | "judgedAt">> {
  const [known, wanted] = [new Set(earlier?.ids), new Set(ids)];
  const passing = await passingIds(
    db,
    follows,
    ids.filter((id) => !known.has(id)),
  );
  for (const [followId, passed] of earlier?.passing ?? []) {
    passing.get(followId)?.push(...passed.filter((id) => wanted.has(id)));
  }
  return { ids, passing, judgedAt: earlier?.judgedAt ?? performance.now() };
}

import type { Core } from "../core.ts";
import { clearFirstFailures } from "../feeds/checks.ts";
import type { FeedRow } from "../feeds/feeds.ts";
import type { CheckResult, FetchFailure } from "../sources/fetcher.ts";
import { SECOND, sleep } from "../time.ts";

/** When this many working hosts stop answering, and no other answers meanwhile, the fault is taken to be the bot's. */
const HOSTS_FAILING_TOGETHER = 10;
/** How long a failure waits for an answer from any other host, which would show that the network works. */
const WAIT_FOR_ANSWER_MS = SECOND;
const MIN_RETRY_MS = 10 * SECOND;
/** With many feeds postponed each waits longer, so that about 50 are tried in a second. */
const RETRY_MS_PER_FEED = 20;
const UNREACHED: FetchFailure["cause"][] = ["dns", "network", "timeout"];
/** These can come about without any request. */
const INCONCLUSIVE: FetchFailure["cause"][] = ["invalid-url", "private", "busy"];

/** Tells a failure of the bot's own network or resolver from the failures of feeds. */
export interface Connectivity {
  /** How many checks a host has answered so far. */
  answers(): number;
  /**
   * Takes every check's result, and `answers()` from when it began. Resolves to the time at which to try the feed
   * again if the bot's own network failed, and to null if the result is to be recorded.
   */
  judge(feed: FeedRow, result: CheckResult, answersBefore: number, signal: AbortSignal): Promise<number | null>;
  /** How many feeds are waiting to be tried again. */
  postponed(): number;
}

export function watchConnectivity({ store, settings, log }: Pick<Core, "store" | "settings" | "log">): Connectivity {
  let answers = 0;
  /** "reported" by the fetcher, or "inferred" from HOSTS_FAILING_TOGETHER. */
  let outage: "reported" | "inferred" | null = null;
  /** The feed that failed on each working host since the last answer. */
  const unreached = new Map<string, number>();
  /** `answers` at the time when each feed was postponed. */
  const postponed = new Map<number, number>();

  function noteAnswer(feed: FeedRow): void {
    answers++;
    if (unreached.size > 0) unreached.clear();
    // A feed on the local network may answer all through a reported outage, so only a postponed feed ends that.
    if (outage === "inferred" || (outage && postponed.has(feed.id))) {
      outage = null;
      log.info("The network is working again");
    }
  }

  async function isOwnFault(
    feed: FeedRow,
    { cause }: FetchFailure,
    answersBefore: number,
    signal: AbortSignal,
  ): Promise<boolean> {
    if (cause === "offline") return true;
    if (!UNREACHED.includes(cause) || answers > (postponed.get(feed.id) ?? answersBefore)) return false;
    if (outage) return true;
    // A list that was just imported may well have many names that no longer exist.
    if (feed.failures > 0 || (feed.checkedAt === null && cause === "network")) return false;
    unreached.set(feed.host, feed.id);
    await sleep(Math.min(WAIT_FOR_ANSWER_MS, settings.POLL_INTERVAL / 4), signal);
    return answers === answersBefore && unreached.size >= HOSTS_FAILING_TOGETHER;
  }

  return {
    answers: () => answers,
    postponed: () => postponed.size,
    async judge(feed, result, answersBefore, signal) {
      if (result.kind !== "failed" || !(await isOwnFault(feed, result, answersBefore, signal))) {
        if (result.kind !== "failed" || ![...UNREACHED, ...INCONCLUSIVE].includes(result.cause)) noteAnswer(feed);
        postponed.delete(feed.id);
        return null;
      }
      postponed.set(feed.id, answers);
      if (!outage) {
        outage = result.cause === "offline" ? "reported" : "inferred";
        log.warn("The bot's own network or name server is failing. Checks are repeated, and no feed is blamed.");
        await store.write((db) => clearFirstFailures(db, [...unreached.values()], Date.now() + MIN_RETRY_MS));
      }
      return Date.now() + Math.min(settings.POLL_INTERVAL, Math.max(MIN_RETRY_MS, postponed.size * RETRY_MS_PER_FEED));
    },
  };
}

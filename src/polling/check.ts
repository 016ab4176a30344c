import type { Core } from "../core.ts";
import { prepareDocument } from "../feeds/entries/record.ts";
import type { FeedRow } from "../feeds/feeds.ts";
import { pageStateOf } from "../feeds/pages/record.ts";
import { feedLimit } from "../feeds/storage/limits.ts";
import { trimAfterCheck } from "../feeds/storage/trim.ts";
import { filterAhead } from "../follows/filtering/filter-ahead.ts";
import { wakeChannels } from "../posts/queue.ts";
import { type CheckResult, type Fetcher, NO_VALIDATORS } from "../sources/fetcher.ts";
import { prepared } from "../store/prepared.ts";
import type { Db } from "../store/tables.ts";
import { redactUrl } from "../text/url/secrets.ts";
import { isUnconditional, mayDiscover } from "./check-kind.ts";
import { recordCheck } from "./record-check.ts";

const selectRawHashes = prepared((db, feedId: number) =>
  db
    .selectFrom("entries")
    .select("rawHash")
    .where("feedId", "=", feedId)
    .where("goneAt", "is", null)
    .where("identity", "is not", null),
);

/**
 * `onDocument` is called when a document has arrived and is about to be parsed. With `wantsHub`, a feed that has never been
 * searched for its hub is read in full, even if it is unchanged.
 */
export async function fetchFeed(
  fetcher: Fetcher,
  db: Db,
  feed: FeedRow,
  {
    onDocument,
    maxRedirectWaitMs,
    wantsHub,
  }: { onDocument?(): void; wantsHub?: boolean; maxRedirectWaitMs?: number } = {},
): Promise<CheckResult> {
  const { etag, lastModified, bodyHash } = feed;
  const seeksHub = wantsHub && feed.hub === null;
  const validators = seeksHub || isUnconditional(feed, Date.now()) ? NO_VALIDATORS : { etag, lastModified, bodyHash };
  const result = await fetcher.check(
    feed.url,
    validators,
    async () => {
      onDocument?.();
      return new Set((await selectRawHashes(db, feed.id)).map(({ rawHash }) => rawHash ?? ""));
    },
    { maxRedirectWaitMs, discover: mayDiscover(feed), listSelector: pageStateOf(feed).selector ?? undefined },
  );
  return seeksHub && result.kind === "feed" ? { hub: null, ...result } : result;
}

/** Rejects only when the database takes no write at all. */
export async function storeCheckResult(
  core: Pick<Core, "store" | "settings" | "jobs" | "log">,
  feed: FeedRow,
  result: CheckResult,
): Promise<void> {
  const { store, settings, jobs, log } = core;
  const record = async (outcome: CheckResult): Promise<void> => {
    const document =
      outcome.kind === "feed" ? await filterAhead(store.db, feed.id, await prepareDocument(outcome.feed)) : null;
    wakeChannels(jobs, await store.write((db) => recordCheck(db, feed, outcome, document, settings, Date.now())));
  };
  if (result.kind === "failed" && feed.failures === 0) log.warn({ feed: redactUrl(feed.url) }, result.message);
  try {
    await record(result);
  } catch (err) {
    log.error({ err, feed: redactUrl(feed.url) }, "Could not store a check; nothing was marked as seen");
    await record({ kind: "failed", cause: "limit", message: "The bot could not store this feed; its log says why." });
  }
  // The feed's next check waits for this, so that no feed can write faster than it is trimmed.
  if (result.kind === "feed") await trimAfterCheck(store, feed.id, feedLimit(settings), Date.now());
}

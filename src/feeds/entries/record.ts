import { setImmediate } from "node:timers/promises";
import { queueEdits } from "../../delivery/task-job.ts";
import { queueEntries } from "../../follows/fan-out.ts";
import type { ChannelToWake } from "../../posts/queue.ts";
import type { Entry, Feed, UnchangedEntry } from "../../sources/feed.ts";
import { inBatches } from "../../store/store.ts";
import type { Db } from "../../store/tables.ts";
import { baseWithoutSecret, redactUrlsIn } from "../../text/url/secrets.ts";
import { type Identity, identify } from "./identity.ts";
import { type DocumentItem, planPoll } from "./plan.ts";
import { seenKeys } from "./seen-keys.ts";
import { addEntries, markGone, presentEntries, returningEntries, updateEntry } from "./stored.ts";

/** A document made ready outside the transaction, which then has only to compare and store. */
export interface PreparedDocument {
  title: string | null;
  site: string | null;
  items: ({ identity: Identity; entry: Entry } | UnchangedEntry)[];
}

export interface Recorded {
  added: number;
  queued: ChannelToWake[];
}

export async function prepareDocument({
  title,
  site,
  entries,
}: Feed<Entry | UnchangedEntry>): Promise<PreparedDocument> {
  const items: PreparedDocument["items"] = [];
  for (const batch of inBatches(entries, 200)) {
    if (items.length > 0) await setImmediate();
    items.push(...batch.map((entry) => ("unchanged" in entry ? entry : { entry, identity: identify(entry) })));
  }
  // Both stand on every post, and some feeds give their own address for them.
  return { title: title && redactUrlsIn(title), site: site && baseWithoutSecret(site), items };
}

/**
 * Stores what a document brings: entries, seen keys, and the posts and edits that they call for. All of it is in the
 * caller's transaction, so nothing is ever seen without being queued. The caller has locked the feed's row.
 */
export async function recordDocument(
  db: Db,
  feed: { id: number; primed: number; revision: number },
  document: PreparedDocument,
  now: number,
): Promise<Recorded> {
  const seen = seenKeys(db, feed.id);
  const present = await presentEntries(db, feed.id);
  const byRawHash = new Map(present.map((known) => [known.rawHash, known]));
  const items = document.items.flatMap((item): DocumentItem[] => {
    const known = byRawHash.get("unchanged" in item ? item.rawHash : item.entry.rawHash);
    return known ? [{ identity: known.identity, entry: null }] : "unchanged" in item ? [] : [item];
  });
  const read = items.filter(({ entry }) => entry).map(({ identity }) => identity);
  const returning = feed.revision > 0 ? await returningEntries(db, seen, read) : [];
  const plan = planPoll([...present, ...returning], items);

  await markGone(db, plan.gone, now);
  for (const [index, change] of plan.changed.entries()) {
    if (index % 100 === 99) await setImmediate();
    await updateEntry(db, seen, change, now);
  }
  const corrected = plan.changed.filter((change) => change.corrected).map(({ known }) => known.id);
  await queueEdits(db, corrected, now);
  const added = await addEntries(db, seen, feed.id, plan.added, now);
  const queued = feed.primed && added.length > 0 ? await queueEntries(db, feed.id, added, now) : [];
  return { added: added.length, queued };
}

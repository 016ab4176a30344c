import { setImmediate } from "node:timers/promises";
import type { Verdict } from "../../options/filter/rules.ts";
import type { Entry, Feed, UnchangedEntry } from "../../sources/feed.ts";
import { inBatches } from "../../store/store.ts";
import type { Db } from "../../store/tables.ts";
import { baseWithoutSecret, redactUrlsIn } from "../../text/url/secrets.ts";
import { type AddedEntry, addEntries, markGone, presentEntries, returningEntries, updateEntry } from "./entries.ts";
import { type Identity, identify } from "./identity.ts";
import { type DocumentItem, planPoll } from "./plan.ts";
import { seenKeys } from "./seen-keys.ts";

/** A document made ready outside the transaction, which then has only to compare and store. */
export interface PreparedDocument {
  title: string | null;
  site: string | null;
  items: ({ identity: Identity; entry: Entry } | UnchangedEntry)[];
  /** What `filterAhead` has judged, by `rulesKey` and entry. */
  verdicts?: ReadonlyMap<string, ReadonlyMap<Entry, Verdict>>;
}

export interface RecordedEntries {
  /** Oldest first. */
  added: AddedEntry[];
  /** The entries whose messages are to be edited. */
  correctedIds: number[];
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
  // Title and site are shown on every post, and some private feeds put their own URL there.
  return { title: title && redactUrlsIn(title), site: site && baseWithoutSecret(site), items };
}

/** Stores a document's entries and their seen keys. `recordSuccess` queues their posts, in the same transaction. */
export async function recordDocument(
  db: Db,
  feed: { id: number; revision: number },
  document: PreparedDocument,
  now: number,
): Promise<RecordedEntries> {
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
  const correctedIds = plan.changed.filter((change) => change.corrected).map(({ known }) => known.id);
  return { added: await addEntries(db, seen, feed.id, plan.added, now), correctedIds };
}

import { setImmediate } from "node:timers/promises";
import type { Verdict } from "../../options/filter/rules.ts";
import type { Entry, Feed, PageLists, UnchangedEntry } from "../../sources/feed.ts";
import { inBatches } from "../../store/store.ts";
import type { Db } from "../../store/tables.ts";
import { baseWithoutSecret, redactUrlsIn } from "../../text/url/secrets.ts";
import { withAppendedUpdate } from "../changes/appended-updates.ts";
import type { Correction } from "../changes/corrections.ts";
import { findRevisions } from "../changes/revisions.ts";
import { noteTextChanges } from "../changes/text-changes.ts";
import type { FeedRow } from "../feeds.ts";
import type { PreparedList } from "../pages/compare.ts";
import { withinBudget } from "../storage/budget.ts";
import { type AddedEntry, addEntries, markGone, presentEntries, returningEntries, updateEntry } from "./entries.ts";
import { type Identity, identify } from "./identity.ts";
import { type ListedItem, MAX_ITEMS, newestItems, skipKeysOfItem } from "./newest.ts";
import { planPoll } from "./plan.ts";
import { seenKeys } from "./seen-keys.ts";
import { addSkipKeys, readSkipKeys, skipKeysOf } from "./skipped.ts";

/** One check stores this many changed entries. The others stay as they were, until the next document. */
const MAX_CHANGES = 1000;
/** One check edits the messages of this many entries. */
const MAX_EDITS = 100;

/** A document made ready outside the transaction, which then has only to compare and store. */
export interface PreparedDocument {
  title: string | null;
  site: string | null;
  icon?: string;
  /** What `filterAhead` has judged, by `rulesKey` and entry. */
  verdicts?: ReadonlyMap<string, ReadonlyMap<Entry, Verdict>>;
  items: ({ identity: Identity; entry: Entry; skipKeys?: string[] } | UnchangedEntry)[];
  /** `Feed.page`, from which `recordPage` chooses the items. `elsewhere` holds `Identity.guid` values. */
  page?: { lists: PreparedList[]; elsewhere: string[]; feedUrl: string | null };
}

export interface RecordedEntries {
  /** Oldest first. */
  added: AddedEntry[];
  /** The entries whose messages are to be edited. */
  corrections: Correction[];
  /** How many new or changed entries were too old to be among the `MAX_ITEMS`. */
  skipped: number;
  /** How much was written. */
  bytes: number;
  /** Whether entries were stored without their bodies, to stay within `maxBytes`. */
  shortened: boolean;
}

export async function prepareDocument({
  title,
  site,
  icon,
  entries,
  page,
}: Feed<Entry | UnchangedEntry>): Promise<PreparedDocument> {
  const items: PreparedDocument["items"] = [];
  const prepare = (entry: Entry): PreparedDocument["items"][number] => {
    const identity = identify(entry);
    return { entry, identity, skipKeys: entries.length > MAX_ITEMS ? skipKeysOf(identity) : undefined };
  };
  for (const batch of inBatches(entries, 200)) {
    if (items.length > 0) await setImmediate();
    items.push(...batch.map((entry) => ("unchanged" in entry ? entry : prepare(entry))));
  }
  // Title and site are shown on every post, and some private feeds put their own URL there.
  return {
    title: title && redactUrlsIn(title),
    site: site && baseWithoutSecret(site),
    icon,
    items,
    page: page && (await preparePage(page)),
  };
}

async function preparePage({ lists, elsewhere, feedUrl }: PageLists): Promise<PreparedDocument["page"]> {
  const itemsOf = async (entries: Entry[]): Promise<PreparedList["items"]> =>
    (await prepareDocument({ title: null, site: null, entries })).items.filter((item) => "entry" in item);
  const prepared: PreparedList[] = [];
  for (const { selector, unranked, entries } of lists)
    prepared.push({ selector, unranked, items: await itemsOf(entries) });
  return { lists: prepared, elsewhere: (await itemsOf(elsewhere)).map(({ identity }) => identity.guid), feedUrl };
}

/** Stores a document's entries and their seen keys. `recordSuccess` queues their posts, in the same transaction. */
export async function recordDocument(
  db: Db,
  feed: Pick<FeedRow, "id" | "revision" | "hasSkipped">,
  document: PreparedDocument,
  maxBytes: number,
  now: number,
): Promise<RecordedEntries> {
  const seen = seenKeys(db, feed.id);
  const present = await presentEntries(db, feed.id);
  const byRawHash = new Map(present.map((known) => [known.rawHash, known]));
  const listed = document.items.flatMap((item): ListedItem[] => {
    const known = byRawHash.get("unchanged" in item ? item.rawHash : item.entry.rawHash);
    return known ? [{ identity: known.identity, entry: null, known }] : "unchanged" in item ? [] : [item];
  });
  const { kept: items, skipped } = newestItems(listed, feed.hasSkipped ? await readSkipKeys(db, feed.id) : new Set());
  const retired = new Set(skipped.flatMap(({ known }) => known?.id ?? []));
  const read = items.filter(({ entry }) => entry).map(({ identity }) => identity);
  const returning = feed.revision > 0 ? await returningEntries(db, seen, read) : [];
  const plan = planPoll([...present.filter(({ id }) => !retired.has(id)), ...returning], items);

  const added = withinBudget(plan.added, maxBytes);
  const changes = plan.changed.slice(-MAX_CHANGES);
  for (const [index, change] of changes.entries()) {
    if (index % 25 === 24) await setImmediate();
    changes[index] = await withAppendedUpdate(db, change);
  }
  const changed = withinBudget(changes, maxBytes - added.bytes);
  const revisions = await findRevisions(db, feed.id, changed.items);

  const keyBytes = await addSkipKeys(db, feed.id, skipped.flatMap(skipKeysOfItem));
  await noteTextChanges(db, changed.items, items.length, now);
  await markGone(db, [...plan.gone, ...retired], now);
  for (const [index, change] of changed.items.entries()) {
    if (index % 100 === 99) await setImmediate();
    await updateEntry(db, seen, revisions.has(change) ? { ...change, corrected: true } : change, now);
  }
  const stored = await addEntries(db, seen, feed.id, added.items, now);
  const corrected = changed.items.filter((change) => change.corrected || revisions.has(change)).slice(-MAX_EDITS);
  return {
    // Filters are to see each entry whole, however it was stored.
    added: added.shortened ? stored.map((one, index) => ({ ...one, ...plan.added[index] })) : stored,
    corrections: corrected.map((change) => ({
      entryId: change.known.id,
      count: change.known.corrections + 1,
      followIds: revisions.get(change),
    })),
    skipped: skipped.filter(({ known }) => !known).length,
    bytes: added.bytes + changed.bytes + keyBytes,
    shortened: added.shortened || changed.shortened,
  };
}

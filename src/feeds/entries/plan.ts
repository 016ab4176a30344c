import type { Entry } from "../../sources/feed.ts";
import { withoutStamps } from "../changes/sentences.ts";
import { type Identity, textKeyOf, withoutCounts } from "./identity.ts";
import { recognise, withoutDuplicates } from "./recognise.ts";

/** Up to this many backfilled entries are posted. More mean that the feed now lists its archive, which is not news. */
const MAX_BACKFILL = 10;

export interface KnownEntry {
  id: number;
  identity: Identity;
  title: string | null;
  summary: string | null;
  corrections: number;
  /** Whether the feed's previous document listed this entry. */
  present: boolean;
}

export interface DocumentItem {
  identity: Identity;
  /** Null when the entry's `rawHash` is unchanged, so that it was not parsed again. */
  entry: Entry | null;
}

export interface NewEntry {
  identity: Identity;
  entry: Entry;
  /**
   * The entry is listed on the older side of all known entries and is not dated after the newest of them, or the feed
   * has been empty so far.
   */
  isBackfill: boolean;
}

export interface ChangedEntry {
  known: KnownEntry;
  identity: Identity;
  entry: Entry;
  /** The title or summary has changed, so the entry's posted messages are to be edited. */
  corrected: boolean;
}

export interface PollPlan {
  /** Oldest first. */
  added: NewEntry[];
  changed: ChangedEntry[];
  /** The ids of the entries that have left the feed. */
  gone: number[];
}

/** Compares a fetched document with the feed's known entries: which entries are new, changed and gone. */
export function planPoll(known: readonly KnownEntry[], document: readonly DocumentItem[]): PollPlan {
  const items = withoutDuplicates(document);
  const matches = recognise(
    items,
    known.toSorted((a, b) => Number(a.present) - Number(b.present) || a.id - b.id),
  );
  const ordered = listsOldestFirst(items, matches) ? items : items.toReversed();
  const oldestKnown = ordered.findIndex((item) => matches.has(item));
  const wasEmpty = known.length === 0;
  const newestKnownDate = [...matches.keys()].reduce((newest, { identity }) => Math.max(newest, identity.date), 0);

  const added: NewEntry[] = [];
  const changed: ChangedEntry[] = [];
  for (const [index, item] of ordered.entries()) {
    const { identity, entry } = item;
    const match = matches.get(item);
    if (!entry) continue;
    // `trimFeed` shortens the stored text of an entry that has left its feed, so only its identity can be compared.
    const isBackUnchanged = match && !match.present && textKeyOf(match.identity) === textKeyOf(identity);
    if (match)
      changed.push({ known: match, identity, entry, corrected: !isBackUnchanged && isCorrected(match, entry) });
    else
      added.push({
        identity,
        entry,
        isBackfill: wasEmpty || (index < oldestKnown && identity.date <= newestKnownDate),
      });
  }

  const listed = new Set(matches.values());
  // An empty document is usually a server's error, so it marks no entry as gone.
  const gone = items.length === 0 ? [] : known.filter((entry) => entry.present && !listed.has(entry));
  return { added: sortByDate(added), changed, gone: gone.map(({ id }) => id) };
}

/**
 * The new entries to post for a follow. Backfill dated before `followedAt` is dropped when it exceeds `MAX_BACKFILL`.
 */
export function withoutBackfill<T extends NewEntry>(added: readonly T[], followedAt: number): readonly T[] {
  const isNews = ({ isBackfill, identity: { date } }: T): boolean =>
    !isBackfill || date === 0 || date * 1000 >= followedAt;
  const news = added.filter(isNews);
  return added.length - news.length > MAX_BACKFILL ? news : added;
}

export function isCorrected(known: KnownEntry, entry: Pick<Entry, "title" | "summary" | "frozen">): boolean {
  const shown = (title: string | null, summary: string | null): string => withoutCounts(`${title}\n${summary}`);
  // Release 0.1.0 stored the frozen summary. A better summary of the same text is no correction.
  const readings = [entry, entry.frozen ?? entry].map(({ summary }) => shown(entry.title, summary));
  const before = shown(known.title, known.summary);
  return !readings.some((after) => after === before || differOnlyInStamps(before, after));
}

function differOnlyInStamps(before: string, after: string): boolean {
  const [a, b] = [withoutStamps(before), withoutStamps(after)];
  if (a === b) return true;
  // A stamp of another length moves the place where a long summary is cut.
  const areCut = a !== before && b !== after && a.endsWith("…") && b.endsWith("…");
  return areCut && (a.startsWith(b.slice(0, -1)) || b.startsWith(a.slice(0, -1)));
}

/**
 * Judges the document's order by the known entries' dates, else by all dates, else by the end where new entries appear.
 */
function listsOldestFirst(items: readonly DocumentItem[], matches: ReadonlyMap<DocumentItem, KnownEntry>): boolean {
  const direction = dateTrend(items.filter((item) => matches.has(item))) || dateTrend(items);
  if (direction !== 0) return direction > 0;
  const [first, last] = [items[0], items.at(-1)];
  return first !== undefined && last !== undefined && matches.has(first) && !matches.has(last);
}

/** Positive when the dates mostly rise along the list, negative when they mostly fall. */
export function dateTrend(items: readonly DocumentItem[]): number {
  const dates = items.map(({ identity }) => identity.date).filter(Boolean);
  return dates.reduce((sum, date, i) => sum + Math.sign(date - (dates[i - 1] ?? date)), 0);
}

/** Sorts the dated entries by date, and leaves each undated one at its index. */
function sortByDate(entries: readonly NewEntry[]): NewEntry[] {
  const dated = entries.filter(({ identity }) => identity.date).sort((a, b) => a.identity.date - b.identity.date);
  let next = 0;
  return entries.map((entry) => (entry.identity.date ? (dated[next++] ?? entry) : entry));
}

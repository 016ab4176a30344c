import type { Entry } from "../../sources/feed.ts";
import { type Identity, withoutCounts } from "./identity.ts";
import { recognise, withoutDuplicates } from "./recognise.ts";

/** A feed whose text changes on every request would otherwise edit its messages for ever. */
export const MAX_CORRECTIONS = 3;

/** More old entries than this, appearing below the known ones, mean that the feed lists more and not that they are news. */
const MAX_LATECOMERS = 10;

export interface KnownEntry {
  id: number;
  identity: Identity;
  title: string | null;
  summary: string | null;
  corrections: number;
  /** Whether the last document had it. */
  present: boolean;
}

export interface DocumentItem {
  identity: Identity;
  /** Null when it stands in the document exactly as before, and was not read again. */
  entry: Entry | null;
}

export interface NewEntry {
  identity: Identity;
  entry: Entry;
  /** It stands on the older side of every known entry, and is not dated after them. */
  isBackfill: boolean;
}

export interface ChangedEntry {
  known: KnownEntry;
  identity: Identity;
  entry: Entry;
  /** What its messages show has changed, so they are to be edited. */
  corrected: boolean;
}

export interface PollPlan {
  /** Oldest first. */
  added: NewEntry[];
  changed: ChangedEntry[];
  /** The ids of the entries that have left the feed. */
  gone: number[];
}

/** What one document means for a feed. */
export function planPoll(known: readonly KnownEntry[], document: readonly DocumentItem[]): PollPlan {
  const items = withoutDuplicates(document);
  const pairs = recognise(
    items,
    known.toSorted((a, b) => Number(a.present) - Number(b.present) || a.id - b.id),
  );
  const ordered = listsOldestFirst(items, pairs) ? items : items.toReversed();
  const oldestKnown = ordered.findIndex((item) => pairs.has(item));
  const newestKnownDate = [...pairs.keys()].reduce((newest, { identity }) => Math.max(newest, identity.date), 0);

  const added: NewEntry[] = [];
  const changed: ChangedEntry[] = [];
  for (const [place, item] of ordered.entries()) {
    const { identity, entry } = item;
    const match = pairs.get(item);
    if (!entry) continue;
    if (match) changed.push({ known: match, identity, entry, corrected: isCorrected(match, entry) });
    else added.push({ identity, entry, isBackfill: place < oldestKnown && identity.date <= newestKnownDate });
  }

  const listed = new Set(pairs.values());
  // An empty document is far more often a fault than the truth.
  const gone = items.length === 0 ? [] : known.filter((entry) => entry.present && !listed.has(entry));
  return { added: byDate(added), changed, gone: gone.map(({ id }) => id) };
}

/** The new entries that a follow should get, given when it began. */
export function withoutBackfill<T extends NewEntry>(added: readonly T[], followedAt: number): readonly T[] {
  const isNews = ({ isBackfill: behind, identity: { date } }: T): boolean =>
    !behind || date === 0 || date * 1000 >= followedAt;
  const news = added.filter(isNews);
  return added.length - news.length > MAX_LATECOMERS ? news : added;
}

function isCorrected(known: KnownEntry, entry: Entry): boolean {
  const shown = ({ title, summary }: KnownEntry | Entry): string => withoutCounts(`${title}\n${summary}`);
  return known.corrections < MAX_CORRECTIONS && shown(known) !== shown(entry);
}

/** By the dates of the known entries, else by all dates, else by the end at which the new ones appear. */
function listsOldestFirst(items: readonly DocumentItem[], pairs: ReadonlyMap<DocumentItem, KnownEntry>): boolean {
  const direction = trend(items.filter((item) => pairs.has(item))) || trend(items);
  if (direction !== 0) return direction > 0;
  const [first, last] = [items[0], items.at(-1)];
  return first !== undefined && last !== undefined && pairs.has(first) && !pairs.has(last);
}

function trend(items: readonly DocumentItem[]): number {
  const dates = items.map(({ identity }) => identity.date).filter(Boolean);
  return dates.reduce((sum, date, i) => sum + Math.sign(date - (dates[i - 1] ?? date)), 0);
}

/** Sorts the dated entries among their places, and leaves the undated ones where the document has them. */
function byDate(entries: readonly NewEntry[]): NewEntry[] {
  const dated = entries.filter(({ identity }) => identity.date).sort((a, b) => a.identity.date - b.identity.date);
  let next = 0;
  return entries.map((entry) => (entry.identity.date ? (dated[next++] ?? entry) : entry));
}

// Cuts a very long document down to its newest entries, so that comparing and storing it takes a bounded time.
import type { StoredEntry } from "./entries.ts";
import { type DocumentItem, dateTrend } from "./plan.ts";
import { skipKeysOf } from "./skipped.ts";

/** One check takes this many new or changed entries of a document, and as many unchanged ones. */
export const MAX_ITEMS = 5000;

export interface ListedItem extends DocumentItem {
  /** The stored entry, when the item is unchanged. */
  known?: StoredEntry;
  /** `skipKeysOf` its identity, when that was computed before the transaction. */
  skipKeys?: string[];
}

export interface NewestItems {
  /** In the order of the document. */
  kept: ListedItem[];
  /** The items that are skipped from now on. */
  skipped: ListedItem[];
}

export const skipKeysOfItem = ({ skipKeys, identity }: ListedItem): string[] => skipKeys ?? skipKeysOf(identity);

/** Items that were skipped before, and so have one of `skipKeys`, are in neither list. */
export function newestItems(document: ListedItem[], skipKeys: ReadonlySet<string>): NewestItems {
  const isSkipped = (item: ListedItem): boolean => !item.known && skipKeysOfItem(item).some((key) => skipKeys.has(key));
  const items = skipKeys.size > 0 ? document.filter((item) => !isSkipped(item)) : document;
  if (items.length <= MAX_ITEMS) return { kept: items, skipped: [] };

  const trend = dateTrend(items);
  const isOldestFirst = trend === 0 ? Boolean(items[0]?.known) && !items.at(-1)?.known : trend > 0;
  const newestFirst = isOldestFirst ? items.toReversed() : items;
  // An undated entry among dated ones cannot be shown to be old, so it counts as the newest.
  const dateOf = ({ identity }: ListedItem): number => identity.date || Number.MAX_SAFE_INTEGER;
  const byDate = (a: ListedItem, b: ListedItem): number => dateOf(b) - dateOf(a);
  const read = newestFirst.filter(({ known }) => !known).sort(byDate);
  const unchanged = items.filter(({ known }) => known);
  unchanged.sort((a, b) => byDate(a, b) || (b.known?.id ?? 0) - (a.known?.id ?? 0));
  const kept = new Set([...read.slice(0, MAX_ITEMS), ...unchanged.slice(0, MAX_ITEMS)]);
  return {
    kept: items.filter((item) => kept.has(item)),
    skipped: [...read.slice(MAX_ITEMS), ...unchanged.slice(MAX_ITEMS)],
  };
}

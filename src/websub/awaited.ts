// A push often comes before its feed lists the entry. Its body only tells what to wait for, and is never stored.
import { identify, seenKeysOf } from "../feeds/entries/identity.ts";
import { parseDocument } from "../sources/parse/document.ts";
import type { Db } from "../store/tables.ts";
import { DAY } from "../time.ts";

/** YouTube also pushes edits of videos that are years old, and that its feed will never list. */
const RECENT_MS = 2 * DAY;
export const MAX_AWAITED = 10;

export interface AwaitedEntry {
  /** Its seen keys. Empty for a push that is no feed, which any new entry satisfies. */
  keys: string[];
  pushedAt: number;
}

export function readAwaited(json: string | null): AwaitedEntry[] {
  return json ? JSON.parse(json) : [];
}

/** The recently published entries of a push. */
export async function entriesOfPush(bytes: Uint8Array, topic: string, now: number): Promise<AwaitedEntry[]> {
  const input = { bytes, contentType: null, url: topic, knownHashes: new Set<string>() };
  const parsed = await parseDocument(input).catch(() => null);
  if (parsed?.kind !== "feed") return [{ keys: [], pushedAt: now }];
  return parsed.feed.entries
    .flatMap((entry) =>
      "unchanged" in entry || (entry.published ?? entry.updated ?? now) < now - RECENT_MS ? [] : entry,
    )
    .slice(0, MAX_AWAITED)
    .map((entry) => ({ keys: seenKeysOf(identify(entry)), pushedAt: now }));
}

/** Those of `entries` that the feed has not listed yet. */
export async function stillMissing(db: Db, feedId: number, entries: AwaitedEntry[]): Promise<AwaitedEntry[]> {
  if (entries.length === 0) return [];
  const feed = await db.selectFrom("feeds").select("changedAt").where("id", "=", feedId).executeTakeFirst();
  const rows = await db
    .selectFrom("seen")
    .select("key")
    .where("feedId", "=", feedId)
    .where("key", "in", ["", ...entries.flatMap(({ keys }) => keys)])
    .execute();
  const seen = new Set(rows.map(({ key }) => key));
  return entries.filter(({ keys, pushedAt }) =>
    keys.length > 0 ? !keys.some((key) => seen.has(key)) : (feed?.changedAt ?? 0) < pushedAt,
  );
}

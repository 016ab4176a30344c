import { inBatches } from "../../store/store.ts";
import type { Db } from "../../store/tables.ts";
import { type Identity, parseIdentity, seenKeysOf } from "./identity.ts";
import { seenKeys } from "./seen-keys.ts";

/** For those of another feed's `entries` that this feed has listed too, its own copy. */
export async function findCopies<T extends { identity: Identity }>(
  db: Db,
  feedId: number,
  entries: readonly T[],
): Promise<Map<T, { id: number; seenAt: number }>> {
  const seen = seenKeys(db, feedId);
  const copies = new Map<T, { id: number; seenAt: number }>();
  for (const batch of inBatches(entries, 50)) {
    const ids = (await seen.getMany(batch.flatMap(({ identity }) => seenKeysOf(identity)))).flatMap((id) => id ?? []);
    if (ids.length === 0) continue;
    const rows = await db.selectFrom("entries").select(["id", "seenAt", "identity"]).where("id", "in", ids).execute();
    const candidates = rows.map((row) => ({ ...row, identity: parseIdentity(row.identity ?? "") }));
    for (const entry of batch) {
      const copy = candidates.find(({ identity }) => isCopy(identity, entry.identity));
      if (copy) copies.set(entry, copy);
    }
  }
  return copies;
}

/** No one field is enough: a new site may count its guids from 1 again, and a feed may give every entry one link. */
function isCopy(a: Identity, b: Identity): boolean {
  const same = (field: "guid" | "link" | "title" | "body"): boolean => a[field] !== "" && a[field] === b[field];
  if (same("guid") && (same("link") || same("title") || same("body"))) return true;
  if (a.date !== b.date || a.title !== b.title) return false;
  return same("link") || (a.body === b.body && (a.date !== 0 || a.link === b.link));
}

// A folder is a name on follows, and exists while one has it. So it goes wherever the follow goes: to the feed that it
// is moved to, to a linked person, and away with `forget`.

import type { Db } from "../store/tables.ts";
import { compareNaturally } from "../text/compare.ts";
import { MAX_FOLDERS_PER_FEED } from "../text/folder-name.ts";

interface InFolders {
  folders: string[];
}

export interface Folder<T> {
  name: string;
  follows: T[];
}

export function readFolders(json: string | null): string[] {
  return json ? (JSON.parse(json) as string[]) : [];
}

/** The value of `follows.folders`. The first `MAX_FOLDERS_PER_FEED` different names are kept. */
export function serializeFolders(names: readonly string[] = []): string | null {
  const kept = [...new Set(names)].filter(Boolean).slice(0, MAX_FOLDERS_PER_FEED);
  return kept.length > 0 ? JSON.stringify(kept.sort(compareNaturally)) : null;
}

export async function setFolders(db: Db, followId: number, names: readonly string[]): Promise<void> {
  await db
    .updateTable("follows")
    .set({ folders: serializeFolders(names) })
    .where("id", "=", followId)
    .execute();
}

/** Puts a follow in more folders, and leaves it in those that it is in. */
export async function addToFolders(db: Db, followId: number, names: readonly string[]): Promise<void> {
  if (names.length === 0) return;
  const row = await db.selectFrom("follows").select("folders").where("id", "=", followId).executeTakeFirst();
  if (row) await setFolders(db, followId, [...readFolders(row.folders), ...names]);
}

/** Folders by name, and the follows that are in none. A follow is listed in each of its folders. */
export function groupByFolder<T extends InFolders>(follows: readonly T[]): { folders: Folder<T>[]; unfiled: T[] } {
  const byName = new Map<string, Folder<T>>();
  for (const follow of follows) {
    for (const name of follow.folders) {
      const folder = byName.get(name);
      if (folder) folder.follows.push(follow);
      else byName.set(name, { name, follows: [follow] });
    }
  }
  return {
    folders: [...byName.values()].sort((a, b) => compareNaturally(a.name, b.name)),
    unfiled: follows.filter(({ folders }) => folders.length === 0),
  };
}

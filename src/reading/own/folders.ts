import { setFolders } from "../../follows/folders.ts";
import type { Follow } from "../../follows/follows.ts";
import type { Store } from "../../store/store.ts";
import type { Db } from "../../store/tables.ts";
import { MAX_FOLDERS_PER_FEED } from "../../text/folder-name.ts";
import { listOwnFollows, type Refused, resolveFolder } from "./follows.ts";
import { saveUndo } from "./undo.ts";

/** Puts one of a person's own feeds in these folders and no others. Null if they do not follow it. */
export function fileFeed(
  store: Store,
  personId: number,
  feedId: number,
  typed: readonly string[],
): Promise<{ kind: "filed" } | Refused | null> {
  return store.write(async (db) => {
    const follows = await listOwnFollows(db, personId);
    const follow = follows.find((one) => one.feedId === feedId);
    if (!follow) return null;
    const existing = [...new Set(follows.flatMap(({ folders }) => folders))];
    const names = new Set<string>();
    for (const name of typed.filter(Boolean)) {
      if (names.add(resolveFolder(existing, name)).size > MAX_FOLDERS_PER_FEED)
        return { kind: "refused", reason: `A feed can be in at most ${MAX_FOLDERS_PER_FEED} folders. Choose fewer.` };
    }
    await setFolders(db, follow.id, [...names]);
    return { kind: "filed" };
  });
}

/** Giving a folder the name of another merges the two. Null if there is no such folder. */
export function renameFolder(
  store: Store,
  personId: number,
  from: string,
  typed: string,
): Promise<{ kind: "renamed"; name: string } | Refused | null> {
  return store.write(async (db) => {
    const follows = await listOwnFollows(db, personId);
    const others = follows.flatMap(({ folders }) => folders).filter((name) => name !== from);
    const name = resolveFolder(others, typed);
    if (!name) return { kind: "refused", reason: "A folder needs a name. Type one, or press Remove folder." };
    return (await replaceFolder(db, follows, from, [name])).length > 0 ? { kind: "renamed", name } : null;
  });
}

/** Its feeds stay followed. Null if there is no such folder. `undoId` is for `undoForSelf`. */
export function removeFolder(store: Store, personId: number, name: string): Promise<{ undoId: string } | null> {
  return store.write(async (db) => {
    const followIds = await replaceFolder(db, await listOwnFollows(db, personId), name, []);
    if (followIds.length === 0) return null;
    return { undoId: await saveUndo(db, personId, { kind: "remove-folder", name, followIds }) };
  });
}

/** Returns the ids of the follows that were in the folder. */
async function replaceFolder(db: Db, follows: Follow[], name: string, replacements: string[]): Promise<number[]> {
  const inFolder = follows.filter(({ folders }) => folders.includes(name));
  for (const { id, folders } of inFolder)
    await setFolders(db, id, [...folders.filter((other) => other !== name), ...replacements]);
  return inFolder.map(({ id }) => id);
}

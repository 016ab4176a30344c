import type { Core } from "../../core.ts";
import { addToFolders } from "../../follows/folders.ts";
import { type Follow, inChannel, listFollows, removeFollow } from "../../follows/follows.ts";
import { snapshotFollow } from "../../follows/undo.ts";
import { discoverFeed, followFeed } from "../../follows/use-cases/follow.ts";
import { ownChannel } from "../../people/people.ts";
import type { FeedChoice, PageOffer } from "../../sources/fetcher.ts";
import type { Store } from "../../store/store.ts";
import type { Db } from "../../store/tables.ts";
import { folderName } from "../../text/folder-name.ts";
import type { ReaderAccess } from "../access.ts";
import { saveUndo } from "./undo.ts";

export interface Refused {
  kind: "refused";
  reason: string;
}

export type Following =
  { kind: "following"; feedId: number } | { kind: "choices"; choices: FeedChoice[] } | PageOffer | Refused;

export const MEMBERSHIP_UNKNOWN =
  "The chat platform could not be asked whether you are a member here. Try again in a minute.";

export function ownFollowsIn({ channels }: ReaderAccess): Follow[] {
  return channels.find(({ platform }) => platform === "web")?.follows ?? [];
}

export function listOwnFollows(db: Db, personId: number): Promise<Follow[]> {
  return listFollows(db, inChannel(ownChannel(personId)));
}

/** The folder that a typed name means: one of `existing` if only capitals differ, or else a new one. */
export function resolveFolder(existing: readonly string[], typed: string): string {
  const name = folderName(typed);
  if (existing.includes(name)) return name;
  return existing.find((other) => other.toLowerCase() === name.toLowerCase()) ?? name;
}

/** Adds the feed behind whatever was typed to a person's own stream, and to a folder if one is named. */
export async function followForSelf(
  core: Core,
  access: ReaderAccess,
  { address, folder }: { address: string; folder: string },
): Promise<Following> {
  if (!access.admitted) return { kind: "refused", reason: MEMBERSHIP_UNKNOWN };
  const fetched = await discoverFeed(core, access.account, address);
  if (fetched.kind !== "feed") return fetched;
  const own = ownChannel(access.personId);
  const result = await followFeed(core, { channel: own, by: own, fetched, options: {} });
  if (result.kind === "refused") return result;
  const name = resolveFolder(
    ownFollowsIn(access).flatMap(({ folders }) => folders),
    folder,
  );
  if (name) await core.store.write((db) => addToFolders(db, result.follow.id, [name]));
  return { kind: "following", feedId: result.follow.feedId };
}

/** Removes a feed from a person's own stream. Null if they did not follow it. `undoId` is for `undoForSelf`. */
export function unfollowForSelf(
  store: Store,
  personId: number,
  feedId: number,
): Promise<{ follow: Follow; undoId: string } | null> {
  return store.write(async (db) => {
    const [follow] = await listFollows(db, { ...inChannel(ownChannel(personId)), feedId });
    if (!follow) return null;
    const snapshot = await snapshotFollow(db, follow);
    if (!(await removeFollow(db, follow, Date.now()))) return null;
    return { follow, undoId: await saveUndo(db, personId, { kind: "unfollow", ...snapshot }) };
  });
}

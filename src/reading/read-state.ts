// Marking as read, for what a person may see.
import { rowId } from "../chat/control-id.ts";
import { idList } from "../store/id-list.ts";
import type { Store } from "../store/store.ts";
import { markEntries } from "../unread/marking/mark.ts";
import { markAllRead } from "../unread/marking/mark-all.ts";
import type { Snapshot } from "../unread/marking/snapshot.ts";
import { marksAutomatically } from "../unread/readers.ts";
import type { ReaderAccess } from "./access.ts";
import { loadHistory } from "./history.ts";
import { entryRef, followsIn } from "./items.ts";
import { followsFor, type StreamView } from "./stream/stream.ts";

/** How many entries one request marks. */
const MAX_BATCH = 200;

/** Entries that are gone, or that the person may not see, are ignored. */
export async function markVisibleEntries(
  store: Store,
  access: ReaderAccess,
  ids: number[],
  read: boolean,
): Promise<void> {
  const { db } = store;
  const follows = followsIn(access);
  const entries = await db
    .selectFrom("entries")
    .select(["id", "feedId", "seenAt"])
    .where("id", "in", idList(db, ids))
    .execute();
  const followed = new Set<number | null>(follows.map(({ feedId }) => feedId));
  const history = entries.every(({ feedId }) => followed.has(feedId)) ? null : await loadHistory(db, follows);
  const shown = entries.flatMap(({ id, feedId, seenAt }) => {
    const shownIn = history ? history.followOf({ feedId, seenAt })?.follow.feedId : feedId;
    return feedId && shownIn ? [{ id, feedId, shownIn }] : [];
  });
  await markEntries(store, access.personId, shown, read);
}

/** Marks entries that were scrolled past or opened, unless the person has turned that off. It changes no save. */
export async function markSeen(store: Store, access: ReaderAccess, refs: readonly string[]): Promise<void> {
  const ids = refs.slice(0, MAX_BATCH).flatMap((ref) => {
    const id = rowId(ref.slice(1));
    return ref === entryRef(id) ? [id] : [];
  });
  if (ids.length === 0 || !(await marksAutomatically(store.db, access.personId))) return;
  await markVisibleEntries(store, access, ids, true);
}

/** Returns the token for `undoMarkAll`, or null if nothing was unread. */
export function markViewRead(
  store: Store,
  access: ReaderAccess,
  view: StreamView,
  snapshot: Snapshot,
  now: number,
): Promise<number | null> {
  const [follows, allFollows] = [followsFor(access, view), followsIn(access)];
  return markAllRead(store, { personId: access.personId, follows, allFollows, snapshot }, now);
}

import type { Follow } from "../../follows/follows.ts";
import { findSaves } from "../../library/search/find.ts";
import { tagKey } from "../../library/tags/names.ts";
import { inBatches, type Store } from "../../store/store.ts";
import { tokenize } from "../../text/tokenize.ts";
import type { Unread } from "../../unread/views/counts.ts";
import { unreadByDate } from "../../unread/views/newest.ts";
import type { ReaderAccess } from "../access.ts";
import { loadHistory, withHistory } from "../history.ts";
import { entryRef, findItem, followsIn, type ReaderItem, saveRef } from "../items.ts";
import { allEntries, type Cursor, type EntryFilter, type EntrySource, START, scanEntries } from "./entries.ts";
import { followFilter, searchFilter } from "./entry-filters.ts";

const PAGE_SIZE = 8;
/** A page of long articles ends sooner, so that it comes as quickly as any. */
const PAGE_CHARACTERS = 100_000;
/** Each article takes several queries, whose round trips to PostgreSQL can overlap. */
const ARTICLES_AT_ONCE = 4;
const SAVES_FOUND = 100;

/** With `unread`, a view of feeds leaves out what the person has read. */
export type StreamView = { unread?: boolean } & (
  | { kind: "everything" | "later" | "shared" }
  | { kind: "channel" | "feed"; id: number }
  | { kind: "folder" | "tag" | "search"; text: string }
);

export interface StreamPage {
  items: ReaderItem[];
  /** The cursor of the next page. A page can be empty and still have one. */
  older: string | null;
}

/** Where a page begins, and how many articles it is to have. */
interface Range {
  cursor: string;
  size: number;
}

/**
 * The next articles of a view. A row's `after` is the cursor that continues behind that row, for a page that ends
 * early, and `next` is the cursor behind all rows.
 */
interface Slice {
  rows: { ref: string; after: string }[];
  next: string | null;
}

/**
 * One page of a view. `cursor` is empty for the first, and an Unread view needs `unread`. Null for a channel, folder or
 * feed that the person cannot see.
 */
export async function readPage(
  store: Store,
  access: ReaderAccess,
  view: StreamView,
  cursor: string,
  unread?: Unread,
): Promise<StreamPage | null> {
  const slice = await readSlice(store, access, view, { cursor, size: PAGE_SIZE }, unread);
  if (!slice) return null;
  const { rows, next, follows } = slice;
  const items: ReaderItem[] = [];
  let characters = 0;
  for (const batch of inBatches(rows, store.engine === "postgres" ? ARTICLES_AT_ONCE : 1)) {
    const found = await Promise.all(batch.map(({ ref }) => findItem(store.db, access.personId, follows, ref)));
    for (const [index, row] of batch.entries()) {
      const item = found[index];
      if (item) items.push(item);
      characters += item?.article.html.length ?? 0;
      const full = items.length === PAGE_SIZE || characters > PAGE_CHARACTERS;
      if (full && row !== rows.at(-1)) return { items, older: row.after };
    }
  }
  return { items, older: next };
}

/** Which articles come next in a view, and the view's follows. It may name more articles than `range.size`. */
export async function readSlice(
  store: Store,
  access: ReaderAccess,
  view: StreamView,
  range: Range,
  unread?: Unread,
): Promise<(Slice & { follows: Follow[] }) | null> {
  const follows = followsFor(access, view);
  if (follows.length === 0 && ("id" in view || view.kind === "folder")) return null;
  const slice =
    view.unread && unread
      ? await unreadSlice(store, unread, follows, range)
      : await sliceOf(store, access.personId, follows, view, range, unread);
  return { ...slice, follows };
}

/** Whether the view lists entries of feeds, as opposed to saves or the results of a search. */
export function isFeedView({ kind }: StreamView): boolean {
  return ["everything", "channel", "folder", "feed"].includes(kind);
}

export function followsFor(access: ReaderAccess, view: StreamView): Follow[] {
  if (view.kind === "folder") return followsIn(access).filter(({ folders }) => folders.includes(view.text));
  if (view.kind === "channel") return access.channels.find(({ id }) => id === view.id)?.follows ?? [];
  return followsIn(access).filter(({ feedId }) => view.kind !== "feed" || feedId === view.id);
}

async function sliceOf(
  store: Store,
  personId: number,
  follows: Follow[],
  view: StreamView,
  range: Range,
  unread: Unread | undefined,
): Promise<Slice> {
  switch (view.kind) {
    case "everything":
    case "channel":
    case "folder":
    case "feed":
      return entrySlice(store, follows, range, followFilter(store.db, follows, range.size + 1, unread));
    case "later":
    case "shared":
    case "tag":
      return saveSlice(store, personId, view, range);
    case "search":
      return searchSlice(store, personId, follows, view.text, range);
  }
}

async function entrySlice(store: Store, follows: Follow[], range: Range, filter: EntryFilter): Promise<Slice> {
  const history = await loadHistory(store.db, follows);
  return scanSlice(allEntries(store, history.feedIds), range, withHistory(store.db, follows, history, filter));
}

function unreadSlice({ db }: Store, unread: Unread, follows: Follow[], range: Range): Promise<Slice> {
  const source = unreadByDate(db, unread.personId, unread.statesOf(follows));
  return scanSlice(source, range, followFilter(db, follows, range.size + 1, unread));
}

async function scanSlice(source: EntrySource, range: Range, filter: EntryFilter): Promise<Slice> {
  const [, sortAt, id] = /^(-?\d{1,15})_(\d{1,15})$/.exec(range.cursor) ?? [];
  const from = id ? { sortAt: Number(sortAt), id: Number(id) } : START;
  const { found, next } = await scanEntries(source, from, range.size + 1, filter);
  const cursorOf = (position: Cursor): string => `${position.sortAt}_${position.id}`;
  return {
    rows: found.map((entry) => ({ ref: entryRef(entry.id), after: cursorOf(entry) })),
    next: next && cursorOf(next),
  };
}

/** Newest save first, whether read or not, so that marking one as read does not move it to another page. */
async function saveSlice({ db }: Store, personId: number, view: StreamView, range: Range): Promise<Slice> {
  let saves = db.selectFrom("saves").select("id").where("personId", "=", personId).where("removedAt", "is", null);
  if (view.kind === "tag") {
    const tags = db.selectFrom("tags").select("saveId").where("personId", "=", personId);
    saves = saves.where("id", "in", tags.where("key", "=", tagKey(view.text)));
  }
  if (view.kind === "shared") saves = saves.where("id", "in", db.selectFrom("publicLinks").select("saveId"));
  if (/^\d{1,15}$/.test(range.cursor)) saves = saves.where("id", "<", Number(range.cursor));
  const found = await saves
    // This excludes nothing, but lets the query use the `saves_listed` index for its order.
    .where("unread", "in", [0, 1])
    .orderBy("id", "desc")
    .limit(range.size + 1)
    .execute();
  const rows = found.map(({ id }) => ({ ref: saveRef(id), after: String(id) }));
  return { rows, next: rows[range.size]?.after ?? null };
}

/**
 * Matching saves by rank, then matching entries. The cursor lists the ids of the saves still to come, because tagging
 * or reading one changes its rank.
 */
async function searchSlice(
  store: Store,
  personId: number,
  follows: Follow[],
  search: string,
  range: Range,
): Promise<Slice> {
  if (tokenize(search).length === 0) return { rows: [], next: null };
  const best = async (): Promise<number[]> =>
    (await findSaves(store, personId, { search, offset: 0, limit: SAVES_FOUND })).saves.map(({ id }) => id);
  const listed = range.cursor.match(/(?<=s)\d{1,15}/g)?.slice(0, SAVES_FOUND) ?? [];
  const refs = (range.cursor ? listed.map(Number) : await best()).map(saveRef);
  const saves = refs.map((ref, index) => ({ ref, after: refs.slice(index + 1).join("") || "entries" }));
  if (saves.length > range.size) return { rows: saves, next: "entries" };
  const { rows, next } = await entrySlice(store, follows, range, searchFilter(store.db, personId, search));
  return { rows: [...saves, ...rows], next };
}

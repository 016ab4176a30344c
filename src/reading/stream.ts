import type { Follow } from "../follows/follows.ts";
import { findSaves } from "../library/search/find.ts";
import { tagKey } from "../library/tag-names.ts";
import type { Store } from "../store/store.ts";
import { tokenize } from "../text/tokenize.ts";
import type { ReaderAccess } from "./access.ts";
import { type Mark, type Sieve, scanEntries, TOP } from "./entries.ts";
import { filterSieve, searchSieve } from "./entry-filters.ts";
import { entryRef, findItem, followsIn, type Item, saveRef } from "./items.ts";

const PAGE_SIZE = 8;
/** A page of long articles ends sooner, so that it comes as quickly as any. */
const PAGE_CHARACTERS = 100_000;
const SAVES_FOUND = 100;

export type View =
  | { kind: "everything" | "later" | "shared" }
  | { kind: "channel" | "feed"; id: number }
  | { kind: "tag" | "search"; text: string };

export interface Page {
  items: Item[];
  /** The cursor of the next page. A page can be empty and still have one. */
  older: string | null;
}

/** What comes next in a view, each with the cursor that goes on after it, and the cursor for after them all. */
interface Stretch {
  spots: { ref: string; after: string }[];
  rest: string | null;
}

/** One page of a view. `cursor` is empty for the first. Null for a channel or feed that the person cannot see. */
export async function readPage(store: Store, sight: ReaderAccess, view: View, cursor: string): Promise<Page | null> {
  const follows = followsFor(sight, view);
  if (follows.length === 0 && "id" in view) return null;
  const { spots, rest } = await stretchOf(store, sight.personId, follows, view, cursor);
  const items: Item[] = [];
  let characters = 0;
  for (const [index, { ref, after }] of spots.entries()) {
    const item = await findItem(store.db, sight.personId, follows, ref);
    if (item) items.push(item);
    characters += item?.article.html.length ?? 0;
    const full = items.length === PAGE_SIZE || characters > PAGE_CHARACTERS;
    if (full && index < spots.length - 1) return { items, older: after };
  }
  return { items, older: rest };
}

function followsFor(sight: ReaderAccess, view: View): Follow[] {
  if (view.kind === "channel") return sight.places.find(({ id }) => id === view.id)?.follows ?? [];
  return followsIn(sight).filter(({ feedId }) => view.kind !== "feed" || feedId === view.id);
}

async function stretchOf(
  store: Store,
  personId: number,
  follows: Follow[],
  view: View,
  cursor: string,
): Promise<Stretch> {
  switch (view.kind) {
    case "everything":
    case "channel":
    case "feed":
      return entryStretch(store, follows, cursor, filterSieve(store.db, follows, PAGE_SIZE + 1));
    case "later":
    case "shared":
    case "tag":
      return saveStretch(store, personId, view, cursor);
    case "search":
      return searchStretch(store, personId, follows, view.text, cursor);
  }
}

async function entryStretch(store: Store, follows: Follow[], cursor: string, sieve: Sieve): Promise<Stretch> {
  const [, sortAt, id] = /^(-?\d{1,15})_(\d{1,15})$/.exec(cursor) ?? [];
  const from = id ? { sortAt: Number(sortAt), id: Number(id) } : TOP;
  const feedIds = [...new Set(follows.map(({ feedId }) => feedId))];
  const { found, rest } = await scanEntries(store, feedIds, from, PAGE_SIZE + 1, sieve);
  const cursorOf = (mark: Mark): string => `${mark.sortAt}_${mark.id}`;
  return {
    spots: found.map((entry) => ({ ref: entryRef(entry.id), after: cursorOf(entry) })),
    rest: rest && cursorOf(rest),
  };
}

/** By when they were saved, read or not, so that marking one moves nothing. */
async function saveStretch({ db }: Store, personId: number, view: View, cursor: string): Promise<Stretch> {
  let saves = db.selectFrom("saves").select("id").where("personId", "=", personId).where("removedAt", "is", null);
  if (view.kind === "tag") {
    const tags = db.selectFrom("tags").select("saveId").where("personId", "=", personId);
    saves = saves.where("id", "in", tags.where("key", "=", tagKey(view.text)));
  }
  if (view.kind === "shared") saves = saves.where("id", "in", db.selectFrom("publicLinks").select("saveId"));
  if (/^\d{1,15}$/.test(cursor)) saves = saves.where("id", "<", Number(cursor));
  const rows = await saves
    // Naming both lets the index give the order.
    .where("unread", "in", [0, 1])
    .orderBy("id", "desc")
    .limit(PAGE_SIZE + 1)
    .execute();
  const spots = rows.map(({ id }) => ({ ref: saveRef(id), after: String(id) }));
  return { spots, rest: spots[PAGE_SIZE]?.after ?? null };
}

/** The best saves, then entries. The cursor lists the saves still to come, since a change to one alters its rank. */
async function searchStretch(
  store: Store,
  personId: number,
  follows: Follow[],
  search: string,
  cursor: string,
): Promise<Stretch> {
  if (tokenize(search).length === 0) return { spots: [], rest: null };
  const best = async (): Promise<number[]> =>
    (await findSaves(store, personId, { search, offset: 0, limit: SAVES_FOUND })).saves.map(({ id }) => id);
  const listed = cursor.match(/(?<=s)\d{1,15}/g)?.slice(0, SAVES_FOUND) ?? [];
  const refs = (cursor ? listed.map(Number) : await best()).map(saveRef);
  const saves = refs.map((ref, index) => ({ ref, after: refs.slice(index + 1).join("") || "entries" }));
  if (saves.length > PAGE_SIZE) return { spots: saves, rest: "entries" };
  const { spots, rest } = await entryStretch(store, follows, cursor, searchSieve(store.db, personId, search));
  return { spots: [...saves, ...spots], rest };
}

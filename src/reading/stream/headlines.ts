import { type ArticleMeta, META_COLUMNS } from "../../articles/article.ts";
import { metaWithoutKeys } from "../../articles/feed-keys.ts";
import type { Redactor } from "../../feeds/redactor.ts";
import type { Follow } from "../../follows/follows.ts";
import type { Store } from "../../store/store.ts";
import type { Db } from "../../store/tables.ts";
import type { Unread } from "../../unread/views/counts.ts";
import { unreadAmong } from "../../unread/watermarks.ts";
import type { ReaderAccess } from "../access.ts";
import { loadHistory } from "../history.ts";
import { entryRef, redactorForReader, saveRef } from "../items.ts";
import { readSlice, type StreamView } from "./stream.ts";

const PAGE_SIZE = 50;

/** A row of the headline list: an article without its text. */
export interface Headline extends Omit<ArticleMeta, "entryId"> {
  /** `ref`, `feedId` and `unread` are as in `ReaderItem`. */
  ref: string;
  feedId: number | null;
  unread: boolean;
  saved: boolean;
  /** When it was published, or else first seen or saved. */
  at: number;
}

export interface HeadlinePage {
  headlines: Headline[];
  /** As in `StreamPage`. */
  older: string | null;
}

/** As `readPage`, with more articles to a page and no query for each of them. */
export async function readHeadlines(
  store: Store,
  access: ReaderAccess,
  view: StreamView,
  cursor: string,
  unread: Unread,
): Promise<HeadlinePage | null> {
  const slice = await readSlice(store, access, view, { cursor, size: PAGE_SIZE }, unread);
  if (!slice) return null;
  const rows = slice.rows.slice(0, PAGE_SIZE);
  const idsOf = (refOf: (id: number) => string): number[] =>
    rows.map(({ ref }) => Number(ref.slice(1))).filter((id, index) => refOf(id) === rows[index]?.ref);
  const found = await Promise.all([
    ofEntries(store.db, access.personId, slice.follows, idsOf(entryRef)),
    ofSaves(store.db, access.personId, idsOf(saveRef)),
  ]);
  const byRef = new Map(found.flat().map((headline) => [headline.ref, headline]));
  return {
    headlines: rows.flatMap(({ ref }) => byRef.get(ref) ?? []),
    older: slice.rows.length > PAGE_SIZE ? (rows.at(-1)?.after ?? null) : slice.next,
  };
}

async function ofEntries(db: Db, personId: number, follows: Follow[], ids: number[]): Promise<Headline[]> {
  if (ids.length === 0) return [];
  const saves = db.selectFrom("saves").select("entryId").where("personId", "=", personId);
  const [entries, saved, history] = await Promise.all([
    db
      .selectFrom("entries")
      .select([...META_COLUMNS, "id", "feedId", "seenAt"])
      .where("id", "in", ids)
      .execute(),
    saves.where("entryId", "in", ids).where("removedAt", "is", null).execute(),
    loadHistory(db, follows),
  ]);
  const visible = entries.flatMap((entry) => {
    const follow = history.followOf(entry)?.follow;
    return follow ? [{ ...entry, follow }] : [];
  });
  const unread = await unreadAmong(db, personId, ids);
  const redactors = new Map<Follow, Redactor | null>();
  for (const follow of new Set(visible.map((entry) => entry.follow))) {
    redactors.set(follow, await redactorForReader(db, personId, follow));
  }
  return visible.map(({ id, seenAt, follow, ...meta }) => {
    const isSaved = saved.some(({ entryId }) => entryId === id);
    const at = meta.published ?? seenAt;
    const redactor = redactors.get(follow);
    const headline = {
      ...meta,
      ref: entryRef(id),
      feedId: follow.feedId,
      source: follow.name,
      unread: unread.has(id),
      saved: isSaved,
      at,
    };
    return redactor ? metaWithoutKeys(headline, redactor) : headline;
  });
}

/** A search's cursor names saves, and can be forged, so their owner is checked here. */
async function ofSaves(db: Db, personId: number, ids: number[]): Promise<Headline[]> {
  if (ids.length === 0) return [];
  const saves = await db
    .selectFrom("saves")
    .select([...META_COLUMNS, "id", "source", "savedAt", "unread"])
    .where("id", "in", ids)
    .where("personId", "=", personId)
    .where("removedAt", "is", null)
    .execute();
  return saves.map(({ id, savedAt, unread, ...meta }) => {
    return {
      ...meta,
      ref: saveRef(id),
      feedId: null,
      unread: unread === 1,
      saved: true,
      at: meta.published ?? savedAt,
    };
  });
}

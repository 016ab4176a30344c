import { type Article, articleOfEntry } from "../articles/article.ts";
import { articleWithoutKeys, ownsKeys } from "../articles/feed-keys.ts";
import { isTeaser } from "../articles/teaser.ts";
import { rowId } from "../chat/control-id.ts";
import { type Redactor, redactorFor } from "../feeds/redactor.ts";
import type { Follow } from "../follows/follows.ts";
import { findSaveOf, getSave, type Save, withText } from "../library/saves.ts";
import { publicTokenOf } from "../library/sharing/public-links.ts";
import { accountsOf } from "../people/people.ts";
import type { Db } from "../store/tables.ts";
import { unreadAmong } from "../unread/watermarks.ts";
import type { ReaderAccess } from "./access.ts";
import { loadHistory } from "./history.ts";

/** An article in the web reader, with the person's save of it and that save's public link. */
export interface ReaderItem {
  /** `e` and an entry's id, or `s` and a save's. */
  ref: string;
  article: Article;
  /** Set when it is shown as an entry of a followed feed. */
  feedId: number | null;
  save: Save | null;
  /** Of the entry, if it is shown as one, and otherwise of the save. */
  unread: boolean;
  publicToken: string | null;
  /** Whether its page is likely to hold more. */
  teaser: boolean;
}

export const entryRef = (id: number): string => `e${id}`;
export const saveRef = (id: number): string => `s${id}`;

/**
 * Null alike for what is gone and what the person may not see. An entry is visible if one of `follows` has its feed,
 * or was moved from that feed after the entry was listed.
 */
export async function findItem(
  db: Db,
  personId: number,
  follows: readonly Follow[],
  ref: string,
): Promise<ReaderItem | null> {
  const id = rowId(ref.slice(1));
  if (ref === saveRef(id)) {
    const save = await getSave(db, personId, id);
    return save && itemOf(db, { ref, feedId: null, save, unread: save.unread, article: await withText(db, save) });
  }
  if (ref !== entryRef(id)) return null;
  const entry = await db.selectFrom("entries").select(["feedId", "seenAt"]).where("id", "=", id).executeTakeFirst();
  const follow =
    follows.find(({ feedId }) => feedId === entry?.feedId) ??
    (entry && (await loadHistory(db, follows)).followOf(entry)?.follow);
  const whole = follow && (await articleOfEntry(db, id, follow.id));
  if (!follow || !whole) return null;
  const redactor = await redactorForReader(db, personId, follow);
  const article = redactor ? articleWithoutKeys(whole, redactor) : whole;
  const save = await findSaveOf(db, personId, article);
  // A save may have the whole text where the feed gave a teaser, and keeps it after the feed's copy has gone.
  const { html, base } = save && (!article.html || isTeaser(article)) ? await withText(db, save) : article;
  const unread = (await unreadAmong(db, personId, [id])).has(id);
  return itemOf(db, { ref, feedId: follow.feedId, save, unread, article: { ...article, html, base } });
}

/** Null when the follow's feed has no key, or the key is the person's own. */
export async function redactorForReader(db: Db, personId: number, follow: Follow): Promise<Redactor | null> {
  const redactor = redactorFor([follow.feed.url, ...follow.formerUrls]);
  return redactor && !ownsKeys(await accountsOf(db, personId), follow) ? redactor : null;
}

export function followsIn({ channels }: Pick<ReaderAccess, "channels">): Follow[] {
  // A page calls this many times, and `flatMap` is slow on long arrays.
  return ([] as Follow[]).concat(...channels.map(({ follows }) => follows));
}

async function itemOf(db: Db, parts: Omit<ReaderItem, "publicToken" | "teaser">): Promise<ReaderItem> {
  const { save, article } = parts;
  // An entry without a title and a podcast episode's notes are short by nature, and so are not teasers.
  const whole = article.html !== "" && (article.title === null || (article.audioUrl ?? article.videoUrl) !== null);
  const publicToken = save && (await publicTokenOf(db, save.id));
  return { ...parts, publicToken, teaser: !whole && isTeaser(article) };
}

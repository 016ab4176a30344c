import type { Db } from "../../store/tables.ts";
import { DAY } from "../../time.ts";
import { presentEntries } from "../entries/entries.ts";
import type { PreparedDocument } from "../entries/record.ts";
import { seenKeys } from "../entries/seen-keys.ts";
import { type FeedRow, hasBaseline } from "../feeds.ts";
import { compareLists } from "./compare.ts";

/** A page that changes beyond recognition at every check is reported no more often than this. */
const NOTICE_GAP_MS = 30 * DAY;
const MAX_OTHERS = 500;

/** The JSON in `feeds.pageState`. Its keys are stored data. */
interface PageState {
  /** Where the followed list was at the last check. */
  selector: string | null;
  /** The `Identity.guid` values of the page's other lists. */
  others: string[];
  /** Whether the page has ever named a feed that works. */
  hasFeed: boolean;
  /** When its channels were last told of a redesign, or that the list is gone. */
  toldAt: number;
}

export type PageNotice = { kind: "redesigned" | "list-gone" } | { kind: "has-feed"; url: string };

export interface RecordedPage {
  /** The followed list, for `recordDocument`. */
  document: PreparedDocument;
  /** The `Identity.guid` values of the entries that may be posted. */
  news: ReadonlySet<string>;
  notices: PageNotice[];
}

export function pageStateOf({ pageState }: Pick<FeedRow, "pageState">): PageState {
  return pageState ? (JSON.parse(pageState) as PageState) : { selector: null, others: [], hasFeed: false, toldAt: 0 };
}

/** Compares a page with what is stored of it, and updates `feeds.pageState`. Null if the document is a real feed's. */
export async function recordPage(
  db: Db,
  feed: FeedRow,
  document: PreparedDocument,
  now: number,
): Promise<RecordedPage | null> {
  if (!document.page) return null;
  const { lists, elsewhere, feedUrl } = document.page;
  const before = pageStateOf(feed);
  const guids = [...new Set(lists.flatMap(({ items }) => items.map(({ identity }) => identity.guid)))];
  const entryIds = await seenKeys(db, feed.id).getMany(guids.map((guid) => `g${guid}`));
  const history = {
    present: await presentEntries(db, feed.id),
    seen: new Set(guids.filter((_, index) => entryIds[index] !== undefined)),
    others: new Set(hasBaseline(feed) ? before.others : []),
    selector: before.selector,
  };
  const { list, unchanged, news, redesigned } = compareLists(lists, history, now);

  const notices: PageNotice[] = [];
  const tells = hasBaseline(feed) && (redesigned || !list) && now - before.toldAt > NOTICE_GAP_MS;
  if (tells) notices.push({ kind: list ? "redesigned" : "list-gone" });
  if (hasBaseline(feed) && feedUrl && !before.hasFeed) notices.push({ kind: "has-feed", url: feedUrl });
  const followed = new Set(list?.items.map(({ identity }) => identity.guid));
  const state: PageState = {
    selector: list?.selector ?? before.selector,
    others: [...new Set([...guids, ...elsewhere])].filter((guid) => !followed.has(guid)).slice(0, MAX_OTHERS),
    hasFeed: before.hasFeed || feedUrl !== null,
    toldAt: tells ? now : before.toldAt,
  };
  await db
    .updateTable("feeds")
    .set({ pageState: JSON.stringify(state) })
    .where("id", "=", feed.id)
    .execute();

  // The text around a title holds times and counters, so a known entry keeps the text that it was first seen with.
  const items = (list?.items ?? []).map((item) => {
    const rawHash = unchanged.get(item)?.rawHash;
    return rawHash ? { unchanged: true as const, rawHash } : item;
  });
  return { document: { ...document, items }, news: new Set(news.map(({ identity }) => identity.guid)), notices };
}

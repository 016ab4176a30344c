// Which list of a followed page is the followed one, and which of its entries are news. A page promises nothing about
// its ids, dates or order, so a doubtful entry is stored and not posted: the opposite of the rule for feeds.
import type { Entry } from "../../sources/feed.ts";
import { DAY } from "../../time.ts";
import type { StoredEntry } from "../entries/entries.ts";
import { type Identity, withoutCounts } from "../entries/identity.ts";
import { isHigherVersionThan } from "./versions.ts";

/** This many unknown entries at once are news, as long as one known entry stays. */
const FEW = 5;
/** More unknown entries than this are news only if their dates say so. */
const MANY = 15;
/** Up to this many entries may come over from another list, as from a box of featured ones, and still be news. */
const MAX_MOVED = 2;

interface PageItem {
  identity: Identity;
  entry: Entry;
}

export interface PreparedList {
  selector: string;
  unranked?: boolean;
  items: PageItem[];
}

/** What earlier checks have left of a page. */
export interface PageHistory {
  /** The entries of the followed list at the last check. */
  present: StoredEntry[];
  /** Those of the page's `Identity.guid` values that the followed list has ever had. */
  seen: ReadonlySet<string>;
  /** The `Identity.guid` values of the page's other lists at the last check. */
  others: ReadonlySet<string>;
  /** Where the followed list was at the last check. */
  selector: string | null;
}

export interface Comparison {
  /** Null when the followed list is gone, and no new one has taken its place. */
  list: PreparedList | null;
  /** The items that are stored already, and whose titles have not been corrected. */
  unchanged: Map<PageItem, StoredEntry>;
  news: PageItem[];
  redesigned: boolean;
}

interface Match {
  list: PreparedList;
  stayed: Map<PageItem, StoredEntry>;
  unknown: PageItem[];
  knownCount: number;
}

export function compareLists(lists: PreparedList[], history: PageHistory, now: number): Comparison {
  const match = followedList(
    lists.map((list) => matchList(list, history)),
    history,
  );
  if (!match) return { list: null, unchanged: new Map(), news: [], redesigned: false };
  const { list, stayed, unknown, knownCount } = match;
  const { present, others } = history;
  const unchanged = new Map([...stayed].filter(([{ entry }, known]) => titleKey(entry) === titleKey(known)));
  const isSamePlace = list.selector === history.selector;
  const newestDate = present.reduce((newest, { identity }) => Math.max(newest, identity.date), 0);
  const datedLater = unknown.filter(({ identity }) => newestDate > 0 && identity.date > newestDate);
  const isHigherVersion = isHigherVersionThan(present.map(({ title }) => title));
  const higher = unknown.filter(({ entry }) => isSamePlace && isHigherVersion(entry.title));
  const releases = higher.length <= FEW ? higher : [];

  const mostAreUnknown = knownCount === 0 || (unknown.length > FEW && unknown.length > knownCount);
  if (mostAreUnknown && stayed.size < present.length / 2) {
    // A busy list may turn over between two checks. It then stays in its place, and its dates or versions move on.
    const later = unknown.filter((item) => datedLater.includes(item) || releases.includes(item));
    const isTurnover = isSamePlace && later.length > unknown.length / 2;
    return { list, unchanged, news: isTurnover ? later : [], redesigned: !isTurnover };
  }
  const moved = unknown.filter(({ identity }) => others.has(identity.guid));
  const older = olderItems(match, history, now).filter((item) => item.identity.date || !releases.includes(item));
  const old = new Set([...(isSamePlace && moved.length <= MAX_MOVED ? [] : moved), ...older]);
  const candidates = unknown.filter((item) => !old.has(item));
  const news =
    candidates.length > (isSamePlace ? MANY : FEW) ? datedLater.filter((item) => !old.has(item)) : candidates;
  return { list, unchanged, news, redesigned: false };
}

/** The list with the known entries, whichever the finder ranks first. Failing that, the best that is new on the page. */
function followedList(matches: Match[], { others, selector }: PageHistory): Match | undefined {
  const most = Math.max(0, ...matches.map(({ knownCount }) => knownCount));
  const inPlace = matches.find(({ list }) => list.selector === selector);
  const isNew = ({ list: { items } }: Match): boolean =>
    items.filter(({ identity }) => others.has(identity.guid)).length <= items.length / 2;
  // While the list was away, a minor one may have been taken for its successor.
  const isBack = (match: Match): boolean =>
    match.stayed.size === 0 && match.knownCount > match.unknown.length && isNew(match);
  if (inPlace?.list.unranked && matches[0] && isBack(matches[0])) return matches[0];
  if (most > 0)
    return inPlace && inPlace.knownCount >= most / 2 ? inPlace : matches.find(({ knownCount }) => knownCount === most);
  return inPlace && !inPlace.list.unranked && isNew(inPlace) ? inPlace : matches.find(isNew);
}

/** An item with an unknown id is a known entry if it has the title of one that has just vanished: its link changed. */
function matchList(list: PreparedList, { present, seen }: PageHistory): Match {
  const listed = new Set(list.items.map(({ identity }) => identity.guid));
  const byGuid = new Map(present.map((known) => [known.identity.guid, known]));
  const vanished = new Map(
    present.filter(({ identity, title }) => title && !listed.has(identity.guid)).map((one) => [titleKey(one), one]),
  );
  // A title that a remaining entry has too, such as "Weekly update", does not tell which entry an item is.
  for (const known of present) if (listed.has(known.identity.guid)) vanished.delete(titleKey(known));
  const stayed = new Map<PageItem, StoredEntry>();
  for (const item of list.items) {
    const known = byGuid.get(item.identity.guid) ?? vanished.get(titleKey(item.entry));
    if (known) stayed.set(item, known);
    if (known && !byGuid.has(item.identity.guid)) vanished.delete(titleKey(item.entry));
  }
  const unknown = list.items.filter((item) => !stayed.has(item) && !seen.has(item.identity.guid));
  return { list, stayed, unknown, knownCount: list.items.length - unknown.length };
}

/** The unknown items that come from the list's past, as when an entry is deleted and one moves up from the next page. */
function olderItems({ list, stayed, unknown }: Match, { present }: PageHistory, now: number): PageItem[] {
  const dates = [...stayed.values()].map(({ identity }) => identity.date).filter(Boolean);
  const oldestDate = dates.reduce((oldest, date) => Math.min(oldest, date), (now - 2 * DAY) / 1000);
  const lastKnown = list.items.findLastIndex((item) => stayed.has(item));
  const lostAny = lastKnown >= 0 && stayed.size < present.length;
  const filledUp = new Set(lostAny ? list.items.slice(lastKnown + 1) : []);
  return unknown.filter((item) =>
    item.identity.date && dates.length > 0 ? item.identity.date < oldestDate : filledUp.has(item),
  );
}

function titleKey({ title }: { title: string | null }): string {
  return withoutCounts(title ?? "");
}

import { type Evidence, evidenceOf } from "./evidence.ts";
import { type Identity, serializeIdentity, textKeyOf } from "./identity.ts";

interface Rule {
  /** What both must have in common; empty when the rule cannot apply. */
  key(entry: Identity): string;
  holds?(item: Identity, known: Identity, evidence: Evidence): boolean;
}

const all = (...parts: (string | number)[]): string => (parts.every(Boolean) ? parts.join(" ") : "");
const same = (a: string | number, b: string | number): boolean => Boolean(a) && a === b;
const clash = (a: string, b: string): boolean => Boolean(a && b) && a !== b;
const redated = (a: Identity, b: Identity): boolean => a.dateIsPublished && b.dateIsPublished && a.date !== b.date;
const partlySame = (a: Identity, b: Identity): boolean => same(a.title, b.title) || same(a.body, b.body);
const ownLink = (item: Identity, { lone, isShared }: Evidence): boolean => !lone && !isShared(item, "link");
/** The two differ in a part that the feed's other entries have kept. */
const setApart = (item: Identity, known: Identity, { steady }: Evidence, part: "guid" | "link"): boolean =>
  steady[part] && clash(item[part], known[part]);

/** The surest first. Where no rule holds the item is new, since a repeat is a smaller harm than a loss. */
const RULES: Rule[] = [
  { key: serializeIdentity },
  { key: (entry) => all(textKeyOf(entry), entry.date, entry.link) },
  { key: (entry) => all(textKeyOf(entry), entry.date, entry.guid) },
  {
    key: (entry) => entry.guid,
    holds: (item, known, { lone, isShared, isSucceeded, guidsShift }) =>
      !isShared(item, "guid") &&
      !reusesGuid(item, known, lone) &&
      !(item.date !== known.date && isSucceeded(known, "guid")) &&
      !guidsShift(),
  },
  {
    key: (entry) => all(entry.link, entry.date),
    holds: (item, known, evidence) =>
      ownLink(item, evidence)
        ? partlySame(item, known) || !clash(item.guid, known.guid)
        : partlySame(item, known) && !setApart(item, known, evidence, "guid"),
  },
  { key: (entry) => all(textKeyOf(entry), entry.date) },
  {
    // Either guids and dates are made up for each request, or this is a notice that recurs word for word.
    key: (entry) => all(textKeyOf(entry), entry.link),
    holds(item, known, evidence) {
      // As on a status page that lists only the latest: down, up, and down again.
      if (evidence.isSucceeded(known, "link") && evidence.overlap() === 0) return false;
      const ownGuid = setApart(item, known, evidence, "guid");
      const ownDate = evidence.steady.date && redated(item, known);
      return evidence.isShared(item, "link") ? !ownGuid && !ownDate : !(ownGuid && ownDate);
    },
  },
  {
    // A correction in a feed that has no lasting guid or date to go by.
    key: (entry) => entry.link,
    holds: (item, known, evidence) =>
      ownLink(item, evidence) &&
      partlySame(item, known) &&
      !(clash(item.guid, known.guid) && (evidence.steady.guid || redated(item, known))) &&
      !(evidence.steady.date && redated(item, known)),
  },
  {
    // A correction with no lasting guid or link: there are none, they are made from the title, or the site moved.
    key: (entry) => all(entry.date),
    holds(item, known, evidence) {
      if (evidence.lone || !partlySame(item, known) || evidence.isShared(item, "date")) return false;
      if (same(item.body, known.body) && !evidence.isShared(item, "body")) return true;
      const apart = setApart(item, known, evidence, "guid") || setApart(item, known, evidence, "link");
      return same(item.title, known.title) && !evidence.isShared(item, "title") && !apart;
    },
  },
  {
    // Only the text lasts, and not for this entry alone. One with its own link and its own date is always new.
    key: textKeyOf,
    holds: (item, known, evidence) =>
      evidence.overlap() > 1 &&
      !evidence.isShared(item, "text") &&
      !setApart(item, known, evidence, "guid") &&
      !setApart(item, known, evidence, "link") &&
      (item.date === known.date || !(evidence.steady.date || item.link || known.link)),
  },
];

/** Keeps the work linear when thousands of entries have a key in common. */
const CANDIDATES_TRIED = 20;

/** Pairs items with the known entries that they are, each entry at most once. Later known entries are preferred. */
export function recognise<Item extends { identity: Identity }, Known extends { identity: Identity; present: boolean }>(
  items: readonly Item[],
  known: readonly Known[],
): Map<Item, Known> {
  const evidence = evidenceOf(items, known);
  const { steady } = evidence;
  const pairs = new Map<Item, Known>();
  const free = new Set(known);
  for (const { key, holds } of RULES) {
    if (free.size === 0 || pairs.size === items.length) break;
    const byKey = groupBy(free, ({ identity }) => key(identity));
    for (const item of items) {
      const candidates = pairs.has(item) ? undefined : byKey.get(key(item.identity));
      const match = candidates
        ?.slice(-CANDIDATES_TRIED)
        .findLast(({ identity }) => holds?.(item.identity, identity, evidence) ?? true);
      if (!candidates || !match) continue;
      candidates.splice(candidates.lastIndexOf(match), 1);
      free.delete(match);
      pairs.set(item, match);
      steady.guid ||= same(item.identity.guid, match.identity.guid);
      steady.link ||= same(item.identity.link, match.identity.link);
      steady.date ||= same(item.identity.date, match.identity.date);
    }
  }
  return pairs;
}

/** Leaves out the items that repeat an earlier one in the same document. */
export function withoutDuplicates<Item extends { identity: Identity }>(items: readonly Item[]): Item[] {
  // Where every item has one guid, link and title, only text and date tell them apart.
  const guidsVary = new Set(items.map(({ identity }) => identity.guid)).size > 1;
  // Each item points at an earlier one that it repeats, directly or through a third, whatever their order.
  const repeats = items.map((_, place) => place);
  const original = (place: number): number => {
    let at = place;
    while (repeats[at] !== at) at = repeats[at] ?? at;
    return at;
  };
  const firstWith = new Map<string, number>();
  for (const [place, { identity }] of items.entries()) {
    const { guid, link, title, body, date } = identity;
    const keys = [
      serializeIdentity(identity),
      all("link", textKeyOf(identity), date, link),
      guidsVary ? all("guid", guid, link, title || body) : "",
    ];
    for (const key of keys.filter(Boolean)) {
      const both = [original(firstWith.get(key) ?? place), original(place)];
      repeats[Math.max(...both)] = Math.min(...both);
      firstWith.set(key, Math.min(...both));
    }
  }
  return items.filter((_, place) => repeats[place] === place);
}

/** Some feeds number their items by position, or give their only item the same guid for ever. */
function reusesGuid(item: Identity, known: Identity, lone: boolean): boolean {
  if (same(textKeyOf(item), textKeyOf(known))) return lone && clash(item.link, known.link) && redated(item, known);
  const [link, title, body] = [item.link !== known.link, item.title !== known.title, item.body !== known.body];
  const changes = [link, title, body, redated(item, known)].filter(Boolean).length;
  if (same(item.date, known.date)) return lone && changes >= 3;
  return lone ? changes >= 2 : changes >= 3 || (link && title && !item.body);
}

/** Leaves out what has an empty key. */
function groupBy<T>(items: Iterable<T>, keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (key && !groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

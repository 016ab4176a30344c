import { groupBy } from "../../group-by.ts";
import { type Evidence, evidenceOf } from "./evidence.ts";
import { type Identity, serializeIdentity, textKeyOf } from "./identity.ts";

interface Rule {
  /** What an item and a known entry must have in common to be candidates. Empty when the rule does not apply. */
  key(entry: Identity): string;
  /** A further condition on a pair of candidates. Without one, equal keys are enough. */
  accepts?(item: Identity, known: Identity, evidence: Evidence): boolean;
}

const joinKey = (...parts: (string | number)[]): string => (parts.every(Boolean) ? parts.join(" ") : "");
const same = (a: string | number, b: string | number): boolean => Boolean(a) && a === b;
const differ = (a: string, b: string): boolean => Boolean(a && b) && a !== b;
const publishedDatesDiffer = (a: Identity, b: Identity): boolean =>
  a.dateIsPublished && b.dateIsPublished && a.date !== b.date;
const sameTitleOrBody = (a: Identity, b: Identity): boolean => same(a.title, b.title) || same(a.body, b.body);
const hasUniqueLink = (item: Identity, { singleItem, isShared }: Evidence): boolean =>
  !singleItem && !isShared(item, "link");
/** The two differ in a field that has proved stable in this feed, which suggests that they are different entries. */
const differsInStable = (item: Identity, known: Identity, { stable }: Evidence, field: "guid" | "link"): boolean =>
  stable[field] && differ(item[field], known[field]);

/**
 * The rules that match an item with a known entry, most certain first. "Text" is the title and body together. An item
 * that no rule matches is new, because posting an entry twice does less harm than losing one.
 */
const RULES: Rule[] = [
  // 1. All fields are equal. Example: the entry has not changed.
  { key: serializeIdentity },
  // 2. Same text, date and link. Example: the feed makes up a new guid for each request.
  { key: (entry) => joinKey(textKeyOf(entry), entry.date, entry.link) },
  // 3. Same text, date and guid. Example: the site moved to another domain.
  { key: (entry) => joinKey(textKeyOf(entry), entry.date, entry.guid) },
  {
    // 4. Same guid, unless the feed reuses guids. Example: the author rewrote the title and the body.
    key: (entry) => entry.guid,
    accepts: (item, known, { singleItem, isShared, wasReplaced, guidsShift }) =>
      !isShared(item, "guid") &&
      !reusesGuid(item, known, singleItem) &&
      !(item.date !== known.date && wasReplaced(known, "guid")) &&
      !guidsShift(),
  },
  {
    // 5. Same link and date. Example: a typo in the body was fixed, and the guid is a hash of the body.
    key: (entry) => joinKey(entry.link, entry.date),
    accepts: (item, known, evidence) =>
      hasUniqueLink(item, evidence)
        ? sameTitleOrBody(item, known) || !differ(item.guid, known.guid)
        : sameTitleOrBody(item, known) && !differsInStable(item, known, evidence, "guid"),
  },
  // 6. Same text and date. Example: the site moved to other software, which changed all guids and links.
  { key: (entry) => joinKey(textKeyOf(entry), entry.date) },
  {
    // 7. Same text and link. Example: the feed makes up a guid and a date for each request. The conditions exclude a
    // notice that recurs word for word, such as a weekly "Maintenance tonight", which is new each time.
    key: (entry) => joinKey(textKeyOf(entry), entry.link),
    accepts(item, known, evidence) {
      // A status page that lists only its latest entry goes "Down", "Up", "Down". The second "Down" is new.
      if (evidence.wasReplaced(known, "link") && evidence.textOverlap() === 0) return false;
      if (evidence.bothReplaced) return false;
      // Without guids to go by, a notice has recurred when it is now dated after an entry that used to follow it.
      const overtakes = known.date < evidence.latestStableDate && evidence.latestStableDate < item.date;
      if (overtakes && publishedDatesDiffer(item, known) && !differ(item.guid, known.guid)) return false;
      const guidDiffers = differsInStable(item, known, evidence, "guid");
      const dateDiffers = evidence.stable.date && publishedDatesDiffer(item, known);
      return evidence.isShared(item, "link") ? !guidDiffers && !dateDiffers : !(guidDiffers && dateDiffers);
    },
  },
  {
    // 8. Same link, which no other item has, and the same title or body. Example: a title was corrected in a feed
    // without guids or dates.
    key: (entry) => entry.link,
    accepts: (item, known, evidence) =>
      hasUniqueLink(item, evidence) &&
      sameTitleOrBody(item, known) &&
      !evidence.bothReplaced &&
      !(differ(item.guid, known.guid) && (evidence.stable.guid || publishedDatesDiffer(item, known))) &&
      !(evidence.stable.date && publishedDatesDiffer(item, known)),
  },
  {
    // 9. Same date and the same title or body, which no other item has. Example: a title was corrected, and the guid
    // and link changed too because they are made from the title.
    key: (entry) => joinKey(entry.date),
    accepts(item, known, evidence) {
      if (evidence.singleItem || !sameTitleOrBody(item, known) || evidence.isShared(item, "date")) return false;
      if (same(item.body, known.body) && !evidence.isShared(item, "body")) return true;
      const differs = differsInStable(item, known, evidence, "guid") || differsInStable(item, known, evidence, "link");
      return same(item.title, known.title) && !evidence.isShared(item, "title") && !differs;
    },
  },
  {
    // 10. Same text, if at least two items kept their text. Example: an undated feed puts a session id into each guid
    // and link. An item with both a new link and a new date never matches.
    key: textKeyOf,
    accepts: (item, known, evidence) =>
      evidence.textOverlap() > 1 &&
      !evidence.bothReplaced &&
      !evidence.isShared(item, "text") &&
      !differsInStable(item, known, evidence, "guid") &&
      !differsInStable(item, known, evidence, "link") &&
      (item.date === known.date || !(evidence.stable.date || item.link || known.link)),
  },
];

/** Keeps matching linear when thousands of entries have the same key. */
const MAX_CANDIDATES = 20;

/** Matches a document's items with known entries, each at most once. Entries later in `known` are preferred. */
export function recognise<I extends { identity: Identity }, K extends { identity: Identity; present: boolean }>(
  items: readonly I[],
  known: readonly K[],
): Map<I, K> {
  const evidence = evidenceOf(items, known);
  const { stable } = evidence;
  const matches = new Map<I, K>();
  const unmatched = new Set(known);
  for (const { key, accepts } of RULES) {
    if (unmatched.size === 0 || matches.size === items.length) break;
    const byKey = groupBy(unmatched, ({ identity }) => key(identity));
    byKey.delete("");
    for (const item of items) {
      const candidates = matches.has(item) ? undefined : byKey.get(key(item.identity));
      const match = candidates
        ?.slice(-MAX_CANDIDATES)
        .findLast(({ identity }) => accepts?.(item.identity, identity, evidence) ?? true);
      if (!candidates || !match) continue;
      candidates.splice(candidates.lastIndexOf(match), 1);
      unmatched.delete(match);
      matches.set(item, match);
      stable.guid ||= same(item.identity.guid, match.identity.guid);
      stable.link ||= same(item.identity.link, match.identity.link);
      stable.date ||= same(item.identity.date, match.identity.date);
      if (item.identity.date === match.identity.date) {
        evidence.latestStableDate = Math.max(evidence.latestStableDate, item.identity.date);
      }
    }
  }
  return matches;
}

/** Drops the items that duplicate an earlier item of the same document. */
export function withoutDuplicates<I extends { identity: Identity }>(items: readonly I[]): I[] {
  // Duplicates have the same link, and in most documents no two items do.
  if (new Set(items.map(({ identity }) => identity.link)).size === items.length) return [...items];
  // When all items have the same guid, it is no sign of a duplicate: only text and date tell the items apart.
  const guidsVary = new Set(items.map(({ identity }) => identity.guid)).size > 1;
  // Union-find: each index points to an earlier item that it duplicates, so that duplicates are found transitively.
  const parents = items.map((_, index) => index);
  const findRoot = (index: number): number => {
    let at = index;
    while (parents[at] !== at) at = parents[at] ?? at;
    return at;
  };
  const firstWith = new Map<string, number>();
  for (const [index, { identity }] of items.entries()) {
    const { guid, link, title, body, date } = identity;
    const keys = [
      serializeIdentity(identity),
      joinKey("link", textKeyOf(identity), date, link),
      guidsVary ? joinKey("guid", guid, link, title || body) : "",
    ];
    for (const key of keys.filter(Boolean)) {
      const both = [findRoot(firstWith.get(key) ?? index), findRoot(index)];
      parents[Math.max(...both)] = Math.min(...both);
      firstWith.set(key, Math.min(...both));
    }
  }
  return items.filter((_, index) => parents[index] === index);
}

/**
 * Whether an item with a known guid differs enough to be another entry. Some feeds number their items by position, or
 * give their only item the same guid for ever.
 */
function reusesGuid(item: Identity, known: Identity, singleItem: boolean): boolean {
  if (same(textKeyOf(item), textKeyOf(known)))
    return singleItem && differ(item.link, known.link) && publishedDatesDiffer(item, known);
  const [link, title, body] = [item.link !== known.link, item.title !== known.title, item.body !== known.body];
  const changes = [link, title, body, publishedDatesDiffer(item, known)].filter(Boolean).length;
  if (same(item.date, known.date)) return singleItem && changes >= 3;
  return singleItem ? changes >= 2 : changes >= 3 || (link && title && !item.body);
}

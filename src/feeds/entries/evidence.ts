import { type Identity, textKeyOf } from "./identity.ts";

const PARTS = {
  guid: ({ guid }) => guid,
  link: ({ link }) => link,
  title: ({ title }) => title,
  body: ({ body }) => body,
  date: ({ date }) => date,
  text: textKeyOf,
  content: (entry) => textKeyOf(entry) + entry.link,
  guidAndContent: (entry) => entry.guid + textKeyOf(entry) + entry.link,
} satisfies Record<string, (entry: Identity) => string | number>;

type Part = keyof typeof PARTS;

/** What a document as a whole says about how far each part of an identity can be trusted. */
export interface Evidence {
  /** A document with one entry cannot show that its guid or link is the same for every entry. */
  lone: boolean;
  /** Whether any of the entries recognised so far kept this part. */
  steady: { guid: boolean; link: boolean; date: boolean };
  /** Whether another item of the document has the same `part`. */
  isShared(item: Identity, part: Part): boolean;
  /** Whether `known` has left the feed, and an entry of the last document had its `part`. */
  isSucceeded(known: Identity, part: Part): boolean;
  /** How many items have the text of an entry of the last document. */
  overlap(): number;
  /** Whether an entry has taken over another's guid, as when guids number the places in the feed. */
  guidsShift(): boolean;
}

/** Most documents need few of the answers, so each is worked out when it is first asked for. */
export function evidenceOf(
  items: readonly { identity: Identity }[],
  known: readonly { identity: Identity; present: boolean }[],
): Evidence {
  const inDocument = counter(items);
  const inLast = counter(known.filter(({ present }) => present));
  let left: Set<Identity> | undefined;
  let overlap: number | undefined;
  let guidsShift: boolean | undefined;
  return {
    lone: items.length === 1,
    steady: { guid: false, link: false, date: false },
    isShared: (item, part) => inDocument(item, part) > 1,
    isSucceeded(entry, part) {
      left ??= new Set(known.filter(({ present }) => !present).map(({ identity }) => identity));
      return left.has(entry) && inLast(entry, part) > 0;
    },
    overlap() {
      overlap ??= items.filter(({ identity }) => inLast(identity, "text") > 0).length;
      return overlap;
    },
    guidsShift() {
      guidsShift ??= items.some(
        ({ identity }) =>
          inLast(identity, "guid") > 0 && inLast(identity, "content") > 0 && inLast(identity, "guidAndContent") === 0,
      );
      return guidsShift;
    },
  };
}

/** Counts the entries that have a part in common with another. Lacking it is nothing in common. */
function counter(entries: readonly { identity: Identity }[]): (like: Identity, part: Part) => number {
  const tallies = new Map<Part, Map<string | number, number>>();
  return (like, part) => {
    let tally = tallies.get(part);
    if (!tally) {
      tally = new Map();
      for (const { identity } of entries) {
        const value = PARTS[part](identity);
        if (value) tally.set(value, (tally.get(value) ?? 0) + 1);
      }
      tallies.set(part, tally);
    }
    return tally.get(PARTS[part](like)) ?? 0;
  };
}

import { type Identity, textKeyOf } from "./identity.ts";

const FIELDS = {
  guid: ({ guid }) => guid,
  link: ({ link }) => link,
  title: ({ title }) => title,
  body: ({ body }) => body,
  date: ({ date }) => date,
  text: textKeyOf,
  content: (entry) => textKeyOf(entry) + entry.link,
  guidAndContent: (entry) => entry.guid + textKeyOf(entry) + entry.link,
} satisfies Record<string, (entry: Identity) => string | number>;

type Field = keyof typeof FIELDS;

/**
 * Facts about a whole document, which tell the rules in recognise.ts how far each field of an identity can be trusted.
 * An item is an entry of this document, and a known entry is one stored from an earlier document.
 */
export interface Evidence {
  /** The document has one item, so it cannot show whether the feed gives all entries the same guid or link. */
  singleItem: boolean;
  /** Whether the field was unchanged in any item matched so far. `recognise` updates this as it matches. */
  stable: { guid: boolean; link: boolean; date: boolean };
  /** The latest date that was unchanged in an item matched so far. `recognise` updates this too. */
  latestStableDate: number;
  /**
   * Whether a feed of two entries has moved on by both: each document dates its two apart, which dates that are "now"
   * never are, and both items are dated after the previous two.
   */
  bothReplaced: boolean;
  /** Whether another item of the document has the same value in `field`. */
  isShared(item: Identity, field: Field): boolean;
  /** Whether `known` had left the feed, and an entry of the previous document had the same value in `field`. */
  wasReplaced(known: Identity, field: Field): boolean;
  /** How many items have the same title and body as an entry of the previous document. */
  textOverlap(): number;
  /** Whether an entry has taken over another's guid, as happens when guids are positions in the feed. */
  guidsShift(): boolean;
}

/** Most documents need few of these facts, so each is computed on first use. */
export function evidenceOf(
  items: readonly { identity: Identity }[],
  known: readonly { identity: Identity; present: boolean }[],
): Evidence {
  const inDocument = counter(items);
  const previous = known.filter(({ present }) => present);
  const inPrevious = counter(previous);
  let gone: Set<Identity> | undefined;
  let textOverlap: number | undefined;
  let guidsShift: boolean | undefined;
  return {
    singleItem: items.length === 1,
    stable: { guid: false, link: false, date: false },
    latestStableDate: 0,
    bothReplaced: items.length === 2 && previous.length === 2 && areConsecutive(previous, items),
    isShared: (item, field) => inDocument(item, field) > 1,
    wasReplaced(entry, field) {
      gone ??= new Set(known.filter(({ present }) => !present).map(({ identity }) => identity));
      return gone.has(entry) && inPrevious(entry, field) > 0;
    },
    textOverlap() {
      textOverlap ??= items.filter(({ identity }) => inPrevious(identity, "text") > 0).length;
      return textOverlap;
    },
    guidsShift() {
      guidsShift ??= items.some(
        ({ identity }) =>
          inPrevious(identity, "guid") > 0 &&
          inPrevious(identity, "content") > 0 &&
          inPrevious(identity, "guidAndContent") === 0,
      );
      return guidsShift;
    },
  };
}

/** Dates that are made up while one request is answered are closer together than this. */
const DISTINCT_SECONDS = 30;

function areConsecutive(...documents: (readonly { identity: Identity }[])[]): boolean {
  const dates = documents.flatMap((entries) =>
    entries.map(({ identity }) => (identity.dateIsPublished ? identity.date : 0)).sort((a, b) => a - b),
  );
  return dates.every((date, index) => date >= (dates[index - 1] ?? 0) + DISTINCT_SECONDS);
}

/** Returns a function that counts the `entries` with the same value in a field as `like`. Empty values never match. */
function counter(entries: readonly { identity: Identity }[]): (like: Identity, field: Field) => number {
  const countsByField = new Map<Field, Map<string | number, number>>();
  return (like, field) => {
    let counts = countsByField.get(field);
    if (!counts) {
      counts = new Map();
      for (const { identity } of entries) {
        const value = FIELDS[field](identity);
        if (value) counts.set(value, (counts.get(value) ?? 0) + 1);
      }
      countsByField.set(field, counts);
    }
    return counts.get(FIELDS[field](like)) ?? 0;
  };
}

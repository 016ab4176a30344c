import { describe, expect, it } from "vitest";
import { identify } from "../../../src/feeds/entries/identity.ts";
import { type KnownEntry, planPoll, withoutBackfill } from "../../../src/feeds/entries/plan.ts";
import type { Entry } from "../../../src/sources/feed.ts";
import { EPOCH, entry } from "../entry.ts";

const FOLLOWED_AT = EPOCH + 1000 * 3_600_000;
const NOTHING = { posts: [], edits: [] };

/** A followed feed. Each call serves a document, and gives the entries to post and to edit. */
function followed(first: Entry[]) {
  const known: KnownEntry[] = [];
  const serve = (document: Entry[]) => {
    const plan = planPoll(
      known,
      document.map((one) => ({ entry: one, identity: identify(one) })),
    );
    for (const old of known) if (plan.gone.includes(old.id)) old.present = false;
    for (const {
      known: old,
      entry: { title, summary },
      identity,
      corrected,
    } of plan.changed) {
      Object.assign(old, { title, summary, identity, present: true, corrections: old.corrections + Number(corrected) });
    }
    for (const {
      entry: { title, summary },
      identity,
    } of plan.added) {
      known.push({ id: known.length + 1, identity, title, summary, corrections: 0, present: true });
    }
    return {
      posts: withoutBackfill(plan.added, FOLLOWED_AT).map((added) => added.entry),
      edits: plan.changed.filter(({ corrected }) => corrected).map((changed) => changed.entry),
    };
  };
  serve(first);
  return serve;
}

type Shape = (n: number) => Partial<Entry>;
const listing = (numbers: number[], shape: Shape = () => ({})) => numbers.map((n) => entry(n, shape(n)));
const range = (from: number, to: number) => Array.from({ length: from - to + 1 }, (_, i) => from - i);

describe("nothing is posted when", () => {
  it.each<[string, Shape, Shape]>([
    ["every guid changes", () => ({}), (n) => ({ id: `new-${n}` })],
    [
      "every guid changes in a feed without dates",
      () => ({ published: null }),
      (n) => ({ published: null, id: `new-${n}` }),
    ],
    ["every link changes", () => ({}), (n) => ({ link: `https://other.example/p/${n}?from=rss` })],
    [
      "links without guids gain tracking parameters",
      () => ({ id: null }),
      (n) => ({ id: null, link: `http://www.blog.example/${n}?utm_source=rss` }),
    ],
    ["guids and links both change", () => ({}), (n) => ({ id: `new-${n}`, link: `https://moved.example/${n}` })],
    ["guids are random and dates are now", () => ({}), (n) => ({ id: `random-${n}`, published: FOLLOWED_AT })],
    ["an updated stamp moves", () => ({}), () => ({ updated: FOLLOWED_AT })],
    [
      "the only date is an updated stamp, and it moves",
      () => ({ id: null, published: null, updated: EPOCH }),
      (n) => ({ id: null, published: null, updated: n === 2 ? FOLLOWED_AT : EPOCH }),
    ],
    [
      "a comment count in the text changes",
      (n) => ({ html: `Story ${n}. 3 comments` }),
      (n) => ({ html: `Story ${n}. 1,204 comments` }),
    ],
    ["only the markup changes", () => ({}), (n) => ({ html: `<div class="new">Text ${n}</div>` })],
  ])("%s", (_, before, after) => {
    for (const numbers of [[3, 2, 1], [2, 1], [2]]) {
      const serve = followed(listing(numbers, before));
      expect(serve(listing(numbers, after))).toEqual(NOTHING);
      expect(serve(listing([4, ...numbers], after)).posts).toEqual(listing([4], after));
    }
  });

  it.each<[string, (n: number, round: number) => Partial<Entry>]>([
    [
      "dates are now, without guids or links",
      (_, round) => ({ id: null, link: null, published: EPOCH + round * 1000 }),
    ],
    [
      "guids are random and dates are now, without links",
      (n, round) => ({ id: `${n}-${round}`, link: null, published: EPOCH + round * 1000 }),
    ],
    [
      "a site without dates moves",
      (n, round) => ({ id: `${n}-${round}`, link: `https://host${round}.example/${n}`, published: null }),
    ],
  ])("%s", (_, shape) => {
    const inRound = (round: number, numbers: number[]) => listing(numbers, (n) => shape(n, round));
    const serve = followed(inRound(1, [3, 2, 1]));
    expect(serve(inRound(2, [3, 2, 1]))).toEqual(NOTHING);
    expect(serve(inRound(3, [4, 3, 2]))).toEqual({ posts: inRound(3, [4]), edits: [] });
  });

  it("an entry comes back to a feed with one link, random guids and dates that are now", () => {
    const inRound = (round: number, numbers: number[]) =>
      listing(numbers, (n) => ({ id: `${n}-${round}`, link: "https://pod.example/", published: EPOCH + round * 1000 }));
    const serve = followed(inRound(1, [3, 2, 1]));
    expect([serve(inRound(2, [3, 1])), serve(inRound(3, [3, 2, 1]))]).toEqual([NOTHING, NOTHING]);
  });

  it("an entry drops out and comes back", () => {
    const serve = followed(listing([3, 2, 1]));
    expect(serve(listing([3, 1]))).toEqual(NOTHING);
    expect(serve(listing([3, 2, 1]))).toEqual(NOTHING);
  });

  it("the feed is empty for a while", () => {
    const serve = followed(listing([2, 1]));
    expect([serve([]), serve(listing([2, 1]))]).toEqual([NOTHING, NOTHING]);
  });

  it("it starts to list more than ten older entries, whichever way round it is", () => {
    expect(followed(listing([22, 21]))(listing(range(22, 10)))).toEqual(NOTHING);
    expect(followed(listing([21, 22]))(listing(range(22, 10).reverse()))).toEqual(NOTHING);
  });
});

describe("each new entry is posted once when", () => {
  it.each<[string, Shape]>([
    ["all is well", () => ({})],
    ["all entries share one guid", () => ({ id: "same" })],
    ["all entries share one link", () => ({ link: "https://pod.example/" })],
    ["all entries share one guid and one link", () => ({ id: "same", link: "https://pod.example/" })],
    ["all entries share one date", () => ({ published: EPOCH })],
    ["all entries share one link and one date", () => ({ link: "https://pod.example/", published: EPOCH })],
    ["there are no guids", () => ({ id: null })],
    ["there are neither guids nor links", () => ({ id: null, link: null })],
    ["there is nothing but text", () => ({ id: null, link: null, published: null, title: null })],
    ["titles recur", () => ({ title: "Weekly update" })],
    ["titles recur under one guid and link", () => ({ title: "Status", id: "same", link: "https://status.example/" })],
    ["the whole text recurs", () => ({ title: "Maintenance", html: "Tonight." })],
    ["the whole text recurs under one guid", () => ({ id: "same", title: "Maintenance", html: "Tonight." })],
    [
      "only the picture differs",
      (n) => ({
        id: null,
        title: "Today",
        link: null,
        published: null,
        html: "",
        image: `https://comic.example/${n}.png`,
      }),
    ],
  ])("%s, however few the feed lists", (_, shape) => {
    for (const length of [1, 2, 5]) {
      const serve = followed(listing(range(length, 1), shape));
      for (const newest of [length + 1, length + 2]) {
        const document = listing(range(newest, newest - length + 1), shape);
        expect(serve(document)).toEqual({ posts: listing([newest], shape), edits: [] });
        expect(serve(document)).toEqual(NOTHING);
      }
    }
  });

  it("a notice recurs word for word under one link, after the last one has dropped out", () => {
    const notice = { title: "Degraded", html: "We are looking into it.", link: "https://status.example/" };
    const serve = followed([entry(2), entry(1, notice)]);
    expect(serve([entry(3, notice), entry(2)]).posts).toEqual([entry(3, notice)]);
  });

  it.each<[string, Partial<Entry>]>([
    ["its own guid", {}],
    ["no guid", { id: null }],
    ["one guid for all", { id: "same" }],
  ])("a status page lists only its latest notice, with %s, and an earlier one recurs", (_, shape) => {
    const notice = (n: number) => {
      const title = n % 2 ? "Down" : "Up";
      return [entry(n, { title, html: `It is ${title}.`, link: "https://status.example/", ...shape })];
    };
    const serve = followed(notice(1));
    for (const n of [2, 3, 4, 5]) expect(serve(notice(n))).toEqual({ posts: notice(n), edits: [] });
  });

  it.each<[string, Partial<Entry>]>([
    ["its own date", {}],
    ["the same day for a date", { published: EPOCH }],
    ["no date and one text", { published: null, html: "Click to read." }],
  ])("guids number the places in the feed, and each entry has %s", (_, shape) => {
    const numbered = (numbers: number[]) => numbers.map((n, place) => entry(n, { id: `item-${place}`, ...shape }));
    expect(followed(numbered([3, 2, 1]))(numbered([5, 4, 3]))).toEqual({
      posts: numbered([5, 4]).reverse(),
      edits: [],
    });
  });

  it("two entries with the title of the day replace two others", () => {
    const daily = (n: number) => ({ title: "News", published: EPOCH + Math.floor(n / 2) * 86_400_000 });
    expect(followed(listing([2, 1], daily))(listing([4, 3], daily)).posts).toEqual(listing([3, 4], daily));
  });

  it.each<[string, Partial<Entry>]>([
    ["its own guid", {}],
    ["no guid", { id: null }],
    ["one link for all", { link: "https://status.example/" }],
    ["neither guid nor link", { id: null, link: null }],
  ])("a feed of two entries repeats them word for word, each with its own date and %s", (_, shape) => {
    const notices = (numbers: number[]) =>
      listing(numbers, (n) => {
        const title = n % 2 ? "Closed" : "Open";
        return { title, html: `The pass is ${title}.`, link: `https://status.example/${title}`, ...shape };
      });
    const serve = followed(notices([2, 1]));
    expect(serve(notices([3, 2])).posts).toEqual(notices([3]));
    expect(serve(notices([5, 4])).posts).toEqual(notices([4, 5]));
    expect(serve(notices([5, 4]))).toEqual(NOTHING);
  });

  it("the feed was empty, and then lists it above its whole past", () => {
    expect(followed([])(listing([1001, ...range(30, 1)])).posts).toEqual(listing([1001]));
  });

  it("the feed was empty when it was followed", () => {
    expect(followed([])(listing([1])).posts).toEqual(listing([1]));
  });

  it("it is dated before the others, in the future, or not at all", () => {
    const odd = [
      entry(4, { published: null }),
      entry(5, { published: Date.UTC(2099, 0) }),
      entry(6, { published: Date.UTC(2001, 0) }),
    ];
    expect(followed(listing([2, 1]))([...odd, ...listing([2, 1])]).posts).toEqual(odd.toReversed());
  });

  it("it stands twice in one document", () => {
    const copies = [entry(3), entry(3), entry(3, { id: "other" }), entry(3, { published: FOLLOWED_AT })];
    const serve = followed(listing([2, 1]));
    expect(serve([...copies, ...listing([2, 1])]).posts).toEqual([entry(3)]);
    expect(serve([...copies.toReversed(), ...listing([2, 1])])).toEqual(NOTHING);
  });

  it("up to ten older entries appear below the known ones", () => {
    expect(followed(listing([22, 21]))(listing(range(22, 11))).posts).toHaveLength(10);
  });

  it("many appear at once, with dates from before the follow", () => {
    expect(followed(listing([2, 1]))(listing(range(202, 1))).posts).toHaveLength(200);
    expect(followed(listing([1, 2]))(listing(range(202, 1).reverse())).posts).toHaveLength(200);
  });
});

describe("new entries come oldest first", () => {
  it.each<[string, number[], number[], Shape]>([
    ["from a feed that lists the newest first", [2, 1], [5, 4, 3, 2, 1], () => ({})],
    ["from a feed that lists the oldest first", [1, 2], [1, 2, 3, 4, 5], () => ({})],
    ["from a shuffled feed", [2, 1], [4, 1, 5, 2, 3], () => ({})],
    ["without dates, when added at the top", [2, 1], [5, 4, 3, 2, 1], () => ({ published: null })],
    ["without dates, when added at the bottom", [1, 2], [1, 2, 3, 4, 5], () => ({ published: null })],
  ])("%s", (_, before, after, shape) => {
    expect(followed(listing(before, shape))(listing(after, shape)).posts).toEqual(listing([3, 4, 5], shape));
  });
});

describe("a correction is an edit and no post", () => {
  it.each<[string, Partial<Entry>, Partial<Entry>]>([
    ["of the title", {}, { title: "Better" }],
    ["of the text", {}, { html: "Better" }],
    ["of title, text and link together", {}, { title: "Better", html: "Better", link: "https://blog.example/better" }],
    ["without guids", { id: null }, { title: "Better", html: "Better" }],
    ["without guids or dates", { id: null, published: null }, { html: "Better" }],
    ["of the text, without guids or links", { id: null, link: null }, { html: "Better" }],
    ["of the title, without guids or links", { id: null, link: null }, { title: "Better" }],
    ["of a title that guid and link are made from", {}, { title: "Better", id: "b", link: "https://blog.example/b" }],
    ["when the guid is a hash of the text", {}, { id: "other", html: "Better" }],
    [
      "when its only date moves too",
      { published: null, updated: EPOCH },
      { title: "Better", html: "Better", updated: FOLLOWED_AT },
    ],
  ])("%s", (_, shape, change) => {
    const corrected = entry(2, { ...shape, ...change });
    expect(followed([entry(2, shape), entry(1, shape)])([corrected, entry(1, shape)])).toEqual({
      posts: [],
      edits: [corrected],
    });
  });

  it("of every text, when the site moves to other software", () => {
    const moved = listing([2, 1], (n) => ({ id: `p${n}`, link: `https://new.example/${n}`, html: `Excerpt ${n}` }));
    expect(followed(listing([2, 1]))(moved)).toEqual({ posts: [], edits: moved.toReversed() });
  });
});

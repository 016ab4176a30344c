import { expect, it } from "vitest";
import { importFeeds } from "../../../src/follows/import.ts";
import type { Entry } from "../../../src/sources/feed.ts";
import { NO_VALIDATORS } from "../../../src/sources/fetcher.ts";
import { CHANNEL, startPipeline } from "../../pipeline.ts";
import { entry } from "../entry.ts";

const url = "https://blog.example/#feedkeep-page=auto";
/** A page's lists by their selectors, best first. */
type Lists = Record<string, Entry[]>;

const undated = (n: number, fields: Partial<Entry> = {}) => entry(n, { published: null, ...fields });
const range = (from: number, to: number, make = undated) =>
  Array.from({ length: from - to + 1 }, (_, i) => make(from - i));
const release = (n: number) => undated(n, { title: `v${n}.0` });
const weekly = (n: number) => entry(n, { title: "Update for region 7" });
const main = range(20, 11);
const side = range(105, 101);

/** What each version of a page after the first posts: entries by their numbers, and notices. */
async function postsOf(...versions: Lists[]) {
  const { store, check } = await startPipeline();
  await importFeeds(store, { channel: CHANNEL, feeds: [{ url, title: null }], spreadMs: 0 });
  const posted: (number | string)[][] = [];
  let lastId = 0;
  for (const version of versions) {
    const lists = Object.entries(version).map(([selector, entries]) => ({
      selector,
      entries,
      unranked: selector === "minor",
    }));
    const feed = {
      title: "Blog",
      site: null,
      entries: lists[0]!.entries,
      page: { lists, elsewhere: [], feedUrl: null },
    };
    await check(url, { kind: "feed", url, validators: NO_VALIDATORS, freshForMs: null, feed });
    const posts = await store.db
      .selectFrom("posts")
      .leftJoin("entries", "entries.id", "posts.entryId")
      .select(["posts.id", "title"])
      .where("posts.id", ">", lastId)
      .orderBy("posts.id")
      .execute();
    lastId = posts.at(-1)?.id ?? lastId;
    posted.push(posts.map(({ title }) => (title ? Number(/\d+/.exec(title)) : "notice")));
  }
  return posted.slice(1);
}

const relinked = (entries: Entry[], visit: number) =>
  entries.map((one) => ({
    ...one,
    id: `${one.id}#${visit}`,
    link: `${one.link}#${visit}`,
    rawHash: `${one.rawHash}${visit}`,
  }));

it.each<[string, Lists[], (number | string)[][]]>([
  ["a burst", [{ main }, { main: range(25, 16) }], [[21, 22, 23, 24, 25]]],
  ["a burst that pushes out most of a short list", [{ main: range(5, 1) }, { main: range(9, 5) }], [[6, 7, 8, 9]]],
  ["a new order", [{ main }, { main: main.toReversed() }, { main: [undated(21), ...main] }], [[], [21]]],
  ["a list that grows at its end", [{ main: main.toReversed() }, { main: range(21, 11).reverse() }], [[21]]],
  ["an older entry that moves up after a deletion", [{ main }, { main: range(19, 10) }], [[]]],
  [
    "an oldest-first changelog that drops its oldest release",
    [{ main: range(9, 5, release).reverse() }, { main: range(10, 6, release).reverse() }],
    [[10]],
  ],
  [
    "a changelog whose newest release is withdrawn",
    [{ main: range(9, 5, release) }, { main: range(8, 4, release) }],
    [[]],
  ],
  ["a page with only the latest release", [9, 10, 8].map((n) => ({ main: [release(n)] })), [[10], ["notice"]]],
  ["entries that share a title", [{ main: range(5, 1, weekly) }, { main: range(6, 2, weekly) }], [[7]]],
  ["an entry that comes back", [{ main }, { main: main.slice(1) }, { main }], [[], []]],
  ["shifting anchors", [{ main }, { main: relinked(main, 1) }, { main: relinked(range(21, 12), 2) }], [[], [21]]],
  [
    "times and counters in every part",
    [1, 2].map((n) => ({
      main: range(9, 1, (i) => entry(i, { title: `Title ${i}, ${n} comments`, html: `${n} new`, published: n * 1e12 })),
    })),
    [[]],
  ],
  [
    "another list that the finder now prefers",
    [
      { main, side },
      { side, main },
      { side: range(106, 101), main: range(21, 12) },
    ],
    [[], [21]],
  ],
  ["two lists that are now read as one", [{ main, side }, { both: [undated(21), ...main, ...side] }], [[21]]],
  ["new class names", [{ main }, { other: range(21, 12) }], [[21]]],
  ["a list that now shows its archive", [{ main: range(60, 51) }, { main: range(60, 1) }], [[]]],
  [
    "a list that is gone for a while",
    [{ main, side }, { side }, { side: range(106, 101) }, { main: range(21, 12), side }],
    [["notice"], [], [21]],
  ],
  [
    "a list that returns after a minor one stood in",
    [{ main }, { minor: side }, { main: range(21, 12), minor: side }],
    [["notice"], [21]],
  ],
  [
    "a redesign",
    [
      { main, side },
      { side, fresh: range(70, 51) },
      { side, fresh: range(71, 52) },
    ],
    [["notice"], [71]],
  ],
  [
    "a page that is different each time",
    [{ main }, { main: range(40, 31) }, { main: range(60, 51) }],
    [["notice"], []],
  ],
  ["a dated list that turns over", [{ main: range(3, 1, entry) }, { main: range(6, 4, entry) }], [[4, 5, 6]]],
])("posts only the news of %s", async (_, versions, expected) => {
  expect(await postsOf(...versions)).toEqual(expected);
});

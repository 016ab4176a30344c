import { describe, expect, it } from "vitest";
import type { ChannelRef } from "../../src/chat/refs.ts";
import { listFollows } from "../../src/follows/follows.ts";
import { importFeeds } from "../../src/follows/import.ts";
import type { FollowOptions } from "../../src/options/options.ts";
import { registerPerson } from "../../src/people/people.ts";
import { forgetPerson } from "../../src/profile/forget.ts";
import { mergePeople } from "../../src/profile/merge.ts";
import { createSignInLink } from "../../src/profile/sign-ins.ts";
import type { ReaderAccess } from "../../src/reading/access.ts";
import { followsIn } from "../../src/reading/items.ts";
import { markSeen, markViewRead, markVisibleEntries } from "../../src/reading/read-state.ts";
import { allEntries, START } from "../../src/reading/stream/entries.ts";
import { followsFor, readPage, type StreamView } from "../../src/reading/stream/stream.ts";
import { storeReadState } from "../../src/store/migrations/0020-read-state.ts";
import { DAY, HOUR } from "../../src/time.ts";
import { MAX_MARKS_PER_FEED, pruneReadState } from "../../src/unread/marking/compact.ts";
import { undoMarkAll } from "../../src/unread/marking/mark-all.ts";
import { decodeSnapshot, encodeSnapshot } from "../../src/unread/marking/snapshot.ts";
import { setAutomaticMarking } from "../../src/unread/readers.ts";
import { MAX_UNREAD_ON_JOINING } from "../../src/unread/start.ts";
import { createUnreadLoader } from "../../src/unread/views/counts.ts";
import { recordVisit } from "../../src/unread/visit.ts";
import { entry } from "../feeds/entry.ts";
import { CHANNEL, startPipeline } from "../pipeline.ts";
import { AVAILABLE_ENGINES } from "../postgres/databases.ts";
import { memoryStore } from "../store/memory.ts";
import { until } from "../until.ts";

const [A, B] = ["https://a.example/", "https://b.example/"];
const OTHER = { ...CHANNEL, id: "C2" };
const ALL: StreamView = { kind: "everything" };
const range = (from: number, to: number) => Array.from({ length: to - from + 1 }, (_, i) => from + i);
const down = (from: number, to: number) => range(to, from).reverse();

describe.each(AVAILABLE_ENGINES)("unread entries on %s", (engine) => {
  async function start() {
    const pipeline = await startPipeline(await memoryStore(engine));
    const { store } = pipeline;
    const { db } = store;
    const loadUnread = createUnreadLoader(db);
    const idsOf = async (numbers: number[]) => {
      const titles = numbers.map((n) => `Title ${n}`);
      return (await db.selectFrom("entries").select("id").where("title", "in", titles).execute()).map(({ id }) => id);
    };
    /** Steps that follow one another get different times. */
    async function tick() {
      const now = Date.now();
      await until("the next millisecond", () => Date.now() > now);
    }

    async function person(id: string, channels: ChannelRef[] = [CHANNEL]) {
      const account = { ...CHANNEL, id };
      const me = { account, channels, id: await registerPerson(store, account, Date.now()) };
      async function visit(now = Date.now(), complete = true) {
        const follows = await listFollows(db, {});
        const visible = me.channels.map(({ id }) => follows.filter(({ channel }) => channel.id === id));
        const channels = visible.map((follows) => ({ id: follows[0]?.channelId, follows }));
        const access = { personId: me.id, channels } as ReaderAccess;
        await recordVisit(store, { personId: me.id, follows: followsIn(access), complete }, now);
        return { access, unread: await loadUnread(me.id, followsIn(access)) };
      }
      return Object.assign(me, {
        visit,
        count: async () => {
          const { access, unread } = await visit();
          return unread.countOf(followsIn(access));
        },
        /** The numbers in the Unread view, through all pages. Its count must agree. */
        async unread(view = ALL, between?: (page: number[]) => unknown) {
          // A page does not wait long for the counts of filtered feeds.
          const first = await until("the counts", async () => {
            const page = await visit();
            return page.unread.isPending(followsIn(page.access)) ? null : page;
          });
          const numbers: number[] = [];
          for (let cursor: string | null = ""; cursor !== null; ) {
            const { access, unread } = await visit();
            const { items, older } = (await readPage(store, access, { ...view, unread: true }, cursor, unread))!;
            expect(items.filter((item) => !item.unread)).toEqual([]);
            const page = items.map(({ article }) => Number(article.title!.slice(6)));
            numbers.push(...page);
            await between?.(page);
            cursor = older;
          }
          expect(first.unread.countOf(followsFor(first.access, view))).toEqual({ count: numbers.length, more: false });
          return numbers;
        },
        mark: async (numbers: number[], read = true) =>
          markVisibleEntries(store, (await visit()).access, await idsOf(numbers), read),
        /** Loads a page, and returns its "Mark all as read". */
        async load(view = ALL) {
          const { access, unread } = await visit();
          const snapshot = decodeSnapshot(encodeSnapshot(unread.statesOf(followsFor(access, view))))!;
          return () => markViewRead(store, access, view, snapshot, Date.now());
        },
        undo: (token: number | null, now = Date.now()) => undoMarkAll(store, me.id, token!, now),
      });
    }

    async function list(url: string, numbers: number[], movedTo = url) {
      await tick();
      const feed = { title: null, site: null, entries: numbers.map((n) => entry(n)) };
      const validators = { etag: null, lastModified: null, bodyHash: null };
      await pipeline.check(url, { kind: "feed", url: movedTo, validators, freshForMs: null, feed });
      await tick();
    }
    const rows = async (table: "marks" | "watermarks" | "readers") =>
      (await db.selectFrom(table).select("personId").execute()).length;
    return { ...pipeline, db, person, list, idsOf, rows };
  }

  /** Ann has been here, and then two feeds brought the odd and the even numbers. */
  async function twoFeeds(last: number) {
    const bot = await start();
    const [a, b] = [await bot.follow(A), await bot.follow(B)];
    const ann = await bot.person("ann");
    await ann.visit();
    await bot.list(
      A,
      range(1, last).filter((n) => n % 2),
    );
    await bot.list(
      B,
      range(1, last).filter((n) => n % 2 === 0),
    );
    return { ...bot, ann, a, b };
  }

  it("lists by date, and skips and repeats nothing while pages are marked", async () => {
    const { ann, person } = await twoFeeds(90);
    const bob = await person("bob");
    expect(await bob.unread()).toEqual([]);
    await ann.mark([90, 70, 3]);
    await bob.mark([70], false);
    expect(await ann.unread(ALL, ann.mark)).toEqual(down(89, 1).filter((n) => n !== 70 && n !== 3));
    expect([await ann.unread(), await bob.unread()]).toEqual([[], [70]]);
  });

  it("marks a former feed's entry as read while a platform cannot be asked", async () => {
    const { ann, list, store, idsOf } = await twoFeeds(1);
    await list(A, [3], "https://moved.example/");
    const { access } = await ann.visit(Date.now(), false);
    await markVisibleEntries(store, access, await idsOf([1]), true);
    const { items } = (await readPage(store, access, ALL, ""))!;
    expect(items.find(({ article }) => article.title === "Title 1")?.unread).toBe(false);
  });

  it("reads a large batch of many feeds in order", async () => {
    const { store, a, b } = await twoFeeds(12);
    const feedIds = [a.feedId, b.feedId, ...range(100, 10_000)];
    for (const limit of [3, 12]) {
      const entries = await allEntries(store, feedIds)(START, limit);
      expect(entries.map(({ title }) => title)).toEqual(down(12, 13 - limit).map((n) => `Title ${n}`));
    }
  });

  it("marks a view without a row for each entry, spares later arrivals, and undoes exactly", async () => {
    const { ann, list, rows, a } = await twoFeeds(10);
    await (await ann.load({ kind: "feed", id: a.feedId }))();
    await ann.mark([3], false);
    await ann.mark([8]);
    expect(await ann.unread()).toEqual([10, 6, 4, 3, 2]);
    const markAll = await ann.load();
    await list(A, [-5, -6]);
    const token = await markAll();
    expect([await ann.unread(), await rows("marks")]).toEqual([[-5, -6], 0]);
    expect(await markAll()).toBe(token);
    await ann.mark([-6]);
    expect([await ann.undo(token! + 1), await ann.undo(token, Date.now() + 2 * HOUR)]).toEqual([false, false]);
    expect([await ann.undo(token), await ann.undo(token)]).toEqual([true, false]);
    expect(await ann.unread()).toEqual([10, 6, 4, 3, 2, -5]);
  });

  it("spares an entry that is committed after another feed's entry with a higher id", async () => {
    const { ann, db, a, b } = await twoFeeds(2);
    const add = (id: number, feedId: number) =>
      db
        .insertInto("entries")
        .values({ id, feedId, title: `Title ${id}`, seenAt: 1, sortAt: 1 })
        .execute();
    await add(101, b.feedId);
    const markAll = await ann.load();
    await add(100, a.feedId);
    await markAll();
    expect(await ann.unread()).toEqual([100]);
  });

  it("applies each channel's filter, counts a feed once, and marks only what the view shows", async () => {
    const bot = await start();
    const only = (include: string): FollowOptions => ({ include });
    const [one, two] = [await bot.follow(A, only("1, 2")), await bot.follow(A, only("2, 3"), OTHER)];
    const ann = await bot.person("ann", [CHANNEL, OTHER]);
    await ann.visit();
    await bot.list(A, range(1, 4));
    const [first, second] = [one, two].map(({ channelId }) => ({ kind: "channel", id: channelId }) as const);
    expect([await ann.unread(), await ann.unread(first), await ann.unread(second)]).toEqual([
      [3, 2, 1],
      [2, 1],
      [3, 2],
    ]);
    const token = await (await ann.load(first))();
    expect([await ann.unread(first), await ann.unread()]).toEqual([[], [3]]);
    await ann.undo(token);
    await ann.mark([2]);
    expect(await ann.unread()).toEqual([3, 1]);
  });

  it("keeps a filtered count right as entries arrive, are marked, and the filter changes", async () => {
    const bot = await start();
    await bot.follow(A, { include: "/Title \\d*5$/" });
    const ann = await bot.person("ann");
    await ann.visit();
    await bot.list(A, range(1, 60));
    expect(await ann.unread()).toEqual([55, 45, 35, 25, 15, 5]);
    await ann.mark([45, 44]);
    await bot.list(A, range(61, 110));
    expect(await ann.unread()).toEqual([105, 95, 85, 75, 65, 55, 35, 25, 15, 5]);
    const options = JSON.stringify({ include: "44, 46" });
    await bot.store.write((db) => db.updateTable("follows").set({ options }).execute());
    expect(await ann.unread()).toEqual([46]);
    const { access, unread } = await ann.visit();
    expect(unread.isPending(followsIn(access))).toBe(false);
  });

  it("lists more feeds than a page has in order, when one of them is busy", async () => {
    const bot = await start();
    const urls = range(1, 12).map((n) => `${A}${n}`);
    for (const url of [...urls, B]) await bot.follow(url);
    const ann = await bot.person("ann");
    await ann.visit();
    for (const [i, url] of urls.entries()) await bot.list(url, [i + 1, 21 + 2 * i]);
    await bot.list(B, [...range(13, 20), ...range(11, 22).map((n) => 2 * n)]);
    expect(await ann.unread()).toEqual(down(44, 1));
  });

  it("ignores what the person cannot see, and scrolling when that is turned off", async () => {
    const { ann, store, idsOf, person, rows } = await twoFeeds(2);
    await (await person("eve", [])).mark([1], false);
    const refs = [...(await idsOf([1])).map((id) => `e${id}`), "s2", "e", "e1e9", ""];
    await setAutomaticMarking(store, ann.id, false);
    await markSeen(store, (await ann.visit()).access, refs);
    expect(await rows("marks")).toBe(0);
    await setAutomaticMarking(store, ann.id, true);
    await markSeen(store, (await ann.visit()).access, refs);
    expect(await ann.unread()).toEqual([2]);
  });

  it("leaves a little of a new feed unread, none of a large import, and all that comes later", async () => {
    const bot = await start();
    const ann = await bot.person("ann");
    const add = (urls: string[]) =>
      importFeeds(bot.store, { channel: CHANNEL, feeds: urls.map((url) => ({ url, title: null })), spreadMs: 0 });
    await add([A]);
    await bot.list(A, range(1, 30));
    expect(await ann.unread()).toEqual(down(30, 21));
    await ann.mark(range(21, 30));
    await add(range(0, 100).map((n) => `${B}${n}`));
    await ann.visit();
    await bot.list(`${B}0`, range(31, 60));
    await bot.list(`${B}0`, range(31, 62));
    await ann.visit(Date.now() + 7 * DAY);
    expect(await ann.unread()).toEqual([62, 61]);
  });

  it("begins a paused feed as read, and lets its entries be marked", async () => {
    const { a, b, pause, person, list } = await twoFeeds(6);
    for (const follow of [a, b]) await pause(follow);
    const bob = await person("bob");
    await bob.visit(Date.now() + 2 * DAY);
    await bob.mark([2], false);
    await pause(a, false);
    await list(A, [1, 3, 5]);
    expect(await bob.unread()).toEqual([2]);
  });

  it("bounds what is unread in a channel that was joined, and caps a count", async () => {
    const bot = await start();
    const { feedId } = await bot.follow(A, {}, OTHER);
    await bot.list(A, [1]);
    const ann = await bot.person("ann");
    await ann.visit();
    const arrive = (numbers: number[]) => {
      const rows = numbers.map((n) => ({ feedId, title: `Title ${n}`, seenAt: Date.now() + 1, sortAt: n }));
      return bot.db.insertInto("entries").values(rows).execute();
    };
    await arrive(range(2, 900));
    ann.channels.push(OTHER);
    expect(await ann.count()).toEqual({ count: MAX_UNREAD_ON_JOINING, more: false });
    await arrive(range(901, 3000));
    expect(await ann.count()).toEqual({ count: 999, more: true });

    await ann.mark(range(901, 3000).filter((n) => n % 2));
    expect(await bot.rows("marks")).toBeLessThanOrEqual(MAX_MARKS_PER_FEED);
    expect(await ann.count()).toEqual({ count: 901, more: false });
  });

  it("follows a feed's move, also for entries that the new feed lacks", async () => {
    const bot = await start();
    await bot.follow(A);
    const ann = await bot.person("ann");
    await ann.visit();
    await bot.list(A, range(1, 4));
    await ann.mark([1, 3]);
    await bot.list(A, range(3, 5), B);
    await bot.list(B, range(3, 6));
    expect(await ann.unread()).toEqual([6, 5, 4, 2]);
    const token = await (await ann.load())();
    expect(await ann.unread()).toEqual([]);
    await ann.undo(token);
    await ann.mark([2, 4]);
    await ann.mark([1], false);
    expect(await ann.unread()).toEqual([6, 5, 1]);
  });

  it("keeps what either of two linked people had read, and goes with them", async () => {
    const { ann, person, store, rows } = await twoFeeds(6);
    const bob = await person("bob");
    await bob.mark([1, 2, 3], false);
    await ann.mark([2, 6]);
    ann.id = await store.write((db) => mergePeople(db, store.engine, [ann.id, bob.id], Date.now()));
    expect(await ann.unread()).toEqual([3, 1]);
    await forgetPerson(store, ann.account, Date.now());
    expect([await rows("marks"), await rows("watermarks"), await rows("readers")]).toEqual([0, 0, 0]);
  });

  it("prunes marks without changing what is unread, and the state of feeds that were left", async () => {
    const { ann, store, db, idsOf, rows } = await twoFeeds(10);
    await ann.mark([1, 2, 3, 4, 6, 7, 8, 9, 10]);
    await db
      .deleteFrom("entries")
      .where("id", "in", await idsOf([9]))
      .execute();
    await pruneReadState(store, Date.now());
    expect([await ann.unread(), await rows("marks")]).toEqual([[5], 1]);
    ann.channels.pop();
    await ann.visit();
    await pruneReadState(store, Date.now() + DAY);
    expect(await rows("watermarks")).toBe(2);
    await pruneReadState(store, Date.now() + 8 * DAY);
    expect([await rows("watermarks"), await rows("marks")]).toEqual([0, 0]);
  });
});

it("after the upgrade, counts as unread only what has arrived since, however late the person returns", async () => {
  const store = await memoryStore("sqlite");
  const bot = await startPipeline(store);
  const follow = await bot.follow(A);
  await bot.serve(
    A,
    range(1, 30).map((n) => entry(n)),
  );
  const personId = await registerPerson(store, CHANNEL, 0);
  await createSignInLink(store.db, personId, "https://reader.example", Date.now());
  for (const table of ["marks", "watermarks", "readers"]) await store.db.schema.dropTable(table).execute();
  await store.db.schema.dropIndex("entries_by_arrival").execute();
  await store.db.schema.alterTable("feeds").dropColumn("baselineThrough").execute();
  await storeReadState(store.db as never);

  const later = range(1, 600).map((n) => ({ feedId: follow.feedId, seenAt: Date.now() + DAY, sortAt: n }));
  await store.db.insertInto("entries").values(later).execute();
  const follows = await listFollows(store.db, {});
  await recordVisit(store, { personId, follows, complete: true }, Date.now() + 7 * DAY);
  expect((await createUnreadLoader(store.db)(personId, follows)).countOf(follows).count).toBe(600);
});

it("refuses a snapshot that no page wrote", () => {
  expect(["", "1", "1.", "1.2_", "-1.2", `1.${"z".repeat(11)}`].map(decodeSnapshot)).toEqual(Array(6).fill(null));
});

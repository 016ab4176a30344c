import fc from "fast-check";
import { sql } from "kysely";
import { afterAll, beforeAll, expect, it } from "vitest";
import { TERMINAL_CHANNEL } from "../../src/chat/refs.ts";
import { identify, parseIdentity, seenKeysOf, serializeIdentity } from "../../src/feeds/entries/identity.ts";
import { prepareDocument } from "../../src/feeds/entries/record.ts";
import { ensureFeed } from "../../src/feeds/feeds.ts";
import { recordSuccess } from "../../src/follows/fan-out.ts";
import { importFeeds } from "../../src/follows/import.ts";
import { readSettings } from "../../src/settings/settings.ts";
import type { Entry } from "../../src/sources/feed.ts";
import type { Store } from "../../src/store/store.ts";
import { memoryStore } from "../store/memory.ts";
import { EPOCH, entry } from "./entry.ts";

const SETTINGS = readSettings({});

let store: Store;
let serial = 0;
beforeAll(async () => {
  store = await memoryStore();
});
afterAll(() => store.close());

async function followedFeed() {
  const url = `https://blog.example/feed${++serial}`;
  await importFeeds(store, { channel: { ...TERMINAL_CHANNEL, id: url }, feeds: [{ url, title: null }], spreadMs: 0 });
  await store.db.updateTable("follows").set({ activeSince: EPOCH }).execute();
  const feed = await ensureFeed(store.db, url);
  const { id } = feed;
  return {
    async serve(entries: Entry[]) {
      const document = await prepareDocument({ title: null, site: null, entries });
      const validators = { etag: null, lastModified: null, bodyHash: null };
      const check = { result: { kind: "unchanged", url, validators, freshForMs: null } as const, document };
      await store.write((db) => recordSuccess(db, { ...feed, primed: 1, revision: 1 }, check, SETTINGS, Date.now()));
    },
    async posted() {
      const posts = store.db.selectFrom("posts").innerJoin("entries", "entries.id", "entryId").where("feedId", "=", id);
      return (await posts.select("author").orderBy("posts.id").execute()).map(({ author }) => Number(author));
    },
    keys: () => store.db.selectFrom("seen").selectAll().where("feedId", "=", id).execute(),
  };
}

const SHAPES: ((n: number, round: number) => Partial<Entry>)[] = [
  () => ({}),
  () => ({ id: null }),
  () => ({ id: "same" }),
  () => ({ id: null, link: null }),
  () => ({ id: null, published: null }),
  () => ({ id: null, link: null, published: null }),
  () => ({ link: "https://pod.example/" }),
  () => ({ title: "Notice", html: "The same words." }),
  (n, round) => ({ id: `${n}-${round}` }),
  (n, round) => ({ link: `https://blog.example/${n}?session=${round}` }),
  (n, round) => ({ id: `${n}-${round}`, link: `https://host${round}.example/${n}` }),
  (n, round) => ({ id: `${n}-${round}`, published: EPOCH + round * 60_000 }),
];

it("posts each entry once, however a feed is reordered, trimmed or served again", async () => {
  const documents = fc.array(fc.array(fc.integer({ min: 1, max: 12 }), { maxLength: 10 }), {
    minLength: 2,
    maxLength: 6,
  });
  await fc.assert(
    fc.asyncProperty(fc.nat(SHAPES.length - 1), documents, async (shape, rounds) => {
      const feed = await followedFeed();
      for (const [round, numbers] of rounds.entries()) {
        await feed.serve(numbers.map((n) => entry(n, { author: String(n), ...SHAPES[shape]!(n, round) })));
      }
      expect((await feed.posted()).sort()).toEqual([...new Set(rounds.flat())].sort());
    }),
    { seed: 1, numRuns: 200 },
  );
});

it("does not pile up keys for a feed that makes up guids and dates on every request", async () => {
  const feed = await followedFeed();
  for (let round = 0; round < 10; round++)
    await feed.serve([entry(1, { id: `r${round}`, published: EPOCH + round * 1000 })]);
  expect(await feed.keys()).toHaveLength(4);
});

it.each(["posts", "seen"])("marks nothing as seen when the write to %s fails", async (table) => {
  const feed = await followedFeed();
  const [fault, mend] =
    store.engine === "sqlite"
      ? [`create trigger fail before insert on ${table} begin select raise(abort, 'no room'); end`, "drop trigger fail"]
      : [
          `alter table ${table} add constraint "no room" check (false) not valid`,
          `alter table ${table} drop constraint "no room"`,
        ];
  await sql.raw(fault).execute(store.db);
  await expect(feed.serve([entry(1, { author: "1" })])).rejects.toThrow("no room");
  await sql.raw(mend).execute(store.db);
  expect(await feed.keys()).toEqual([]);
  await feed.serve([entry(1, { author: "1" })]);
  expect(await feed.posted()).toEqual([1]);
});

it("keeps the identities and keys that earlier versions stored", () => {
  const identities = [
    entry(1, { html: "<p>Café\n  <b>au</b> lait, 12 comments</p>" }),
    entry(2, { id: null, link: null, published: null }),
    entry(3, { published: null, updated: EPOCH, audio: { url: "https://cdn.example/3.mp3?t=1", seconds: 60 } }),
  ].map(identify);
  expect(identities.map((identity) => [serializeIdentity(identity), ...seenKeysOf(identity)])).toMatchInlineSnapshot(`
    [
      [
        "GIGJz4cB.iuletLyT.b4UMhKAA.D2892i3_.t85us0",
        "gGIGJz4cB",
        "liuletLyTt85us0",
        "db4UMhKAA.D2892i3_t85us0",
        "tb4UMhKAA.D2892i3_iuletLyT",
      ],
      [
        "..c4Dn2_88.q99kTbuN.0.u",
        "oc4Dn2_88.q99kTbuN..",
      ],
      [
        "6y0P-u18.znd8vKFi.uwz1A6oW.P9ArDynr.t85s00.u",
        "g6y0P-u18",
        "lznd8vKFit85s00",
        "duwz1A6oW.P9ArDynrt85s00",
        "tuwz1A6oW.P9ArDynrznd8vKFi",
      ],
    ]
  `);
  expect(identities.map((identity) => parseIdentity(serializeIdentity(identity)))).toEqual(identities);
});

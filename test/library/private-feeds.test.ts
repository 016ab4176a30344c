import { describe, expect, it, onTestFinished } from "vitest";
import { articleOfEntry, articleOfLink } from "../../src/articles/article.ts";
import { TERMINAL_CHANNEL } from "../../src/chat/refs.ts";
import { getSave, saveArticles, withText } from "../../src/library/saves.ts";
import { createPublicLink, publicArticle, publicTokenOf } from "../../src/library/sharing/public-links.ts";
import { shareArticle } from "../../src/library/sharing/share.ts";
import { prune } from "../../src/maintenance/prune-job.ts";
import { registerPerson } from "../../src/people/people.ts";
import { mergePeople } from "../../src/profile/merge.ts";
import { readSettings } from "../../src/settings/settings.ts";
import { keepFeedSecrets } from "../../src/store/migrations/0003-feed-secrets.ts";
import { DAY } from "../../src/time.ts";
import { AVAILABLE_ENGINES, type Engine } from "../postgres/databases.ts";
import { memoryStore } from "../store/memory.ts";

const settings = readSettings({});
const KEY = "opensesame";
const PRIVATE = `https://example.com/feed?token=${KEY}`;
const LEAKY = {
  link: `https://example.com/paid?id=7&token=${KEY}`,
  image: `https://example.com/cover.png?token=${KEY}`,
  html: `<p>Members only. <a href="/account?a=1&amp;token=${KEY}">Your account</a></p>`,
};

async function setUp(engine: Engine) {
  const store = await memoryStore(engine);
  onTestFinished(() => store.close());
  const { db } = store;
  const account = { platform: "discord", server: "", id: "1" } as const;
  const personId = await registerPerson(store, account, 0);
  const saved = async (id: number) => {
    const save = (await getSave(db, personId, id))!;
    return { save, article: await withText(db, save) };
  };
  return {
    store,
    personId,
    saved,
    async saveEntry(feed: { url: string; formerUrl?: string }, { html, ...fields } = LEAKY, owner = personId) {
      const feeds = db.insertInto("feeds").values({ ...feed, host: "example.com" });
      const { id: feedId } = await feeds.returning("id").executeTakeFirstOrThrow();
      const entries = db.insertInto("entries").values({ ...fields, feedId, title: "Paid", seenAt: 0, sortAt: 0 });
      const { id: entryId } = await entries.returning("id").executeTakeFirstOrThrow();
      await db.insertInto("bodies").values({ entryId, html, base: fields.link, storedAt: 0 }).execute();
      return (await saveArticles({ store, settings }, owner, [(await articleOfEntry(db, entryId))!], "choice", 0))[0]!
        .id;
    },
    async pruneEntries() {
      await prune(store, Date.now() + 8 * DAY);
      expect(await db.selectFrom("entries").select("id").execute()).toEqual([]);
    },
    async publish(id: number) {
      await createPublicLink({ store, settings }, personId, await saved(id), 0);
      return (await publicArticle(db, (await publicTokenOf(db, id))!, "visitor"))!;
    },
    async share(id: number) {
      const { article } = await saved(id);
      await shareArticle(store, personId, { article, to: TERMINAL_CHANNEL, by: account, name: "Ada", note: "" }, 0);
      const { entryId } = await db.selectFrom("posts").select("entryId").executeTakeFirstOrThrow();
      return (await articleOfEntry(db, entryId!))!;
    },
    /** Leaves the saves as a format without `secrets` stored them, and migrates them. */
    async upgrade() {
      await db.schema.alterTable("saves").dropColumn("secrets").execute();
      await store.write((transaction) => keepFeedSecrets(transaction as never));
    },
  };
}

function expectClean(article: object) {
  expect(JSON.stringify(article)).not.toContain(KEY);
  expect(article).toMatchObject({ link: "https://example.com/paid?id=7", html: expect.stringContaining("Members") });
}

describe.each(AVAILABLE_ENGINES)("on %s", (engine) => {
  describe("a private feed's key", () => {
    const inPath = { ...LEAKY, link: "https://example.com/paid?id=7", image: "", html: `Members: /account/${KEY}` };

    it.each([
      ["in the query", { url: PRIVATE }, LEAKY],
      ["in a path", { url: PRIVATE }, inPath],
      ["from before a redirect", { url: "https://example.com/new", formerUrl: PRIVATE }, inPath],
      ["from before two redirects", { url: "https://example.com/3", formerUrl: "https://example.com/2" }, LEAKY],
    ])("%s stays out of public links, shares and saves of shares, also once pruned", async (_, feed, entry) => {
      const { store, saveEntry, publish, pruneEntries, share, saved } = await setUp(engine);
      const id = await saveEntry(feed, entry);
      expectClean(await publish(id));
      await pruneEntries();
      expectClean(await publish(id));
      const shared = await share(id);
      expectClean(shared);
      const friend = await registerPerson(store, { platform: "discord", server: "", id: "2" }, 0);
      const [copy] = await saveArticles({ store, settings }, friend, [shared], "choice", 0);
      expectClean(await withText(store.db, (await getSave(store.db, friend, copy!.id))!));
      expect((await saved(id)).article.html).toContain(KEY);
    });

    it("is removed even when it is short", async () => {
      const { saveEntry, publish } = await setUp(engine);
      const id = await saveEntry(
        { url: "https://example.com/?pw=ab12" },
        { ...inPath, html: `<a href="/?pw=ab12">x</a>` },
      );
      expect((await publish(id)).html).not.toContain("ab12");
    });

    it("stays out when its text is merged into a linked library's save from a public feed", async () => {
      const { store, personId, saveEntry, publish } = await setUp(engine);
      const other = await registerPerson(store, { platform: "slack", server: "T", id: "U" }, 0);
      const id = await saveEntry({ url: "https://example.com/free" }, { ...inPath, html: "Short" });
      await saveEntry({ url: PRIVATE }, inPath, other);
      await store.write((db) => mergePeople(db, store.engine, [other, personId], 0));
      expectClean(await publish(id));
    });

    it("stays out when its entry replaces a saved link", async () => {
      const { store, personId, saveEntry, publish, pruneEntries } = await setUp(engine);
      await saveArticles({ store, settings }, personId, [articleOfLink(inPath.link)], "link", 0);
      const id = await saveEntry({ url: PRIVATE }, { ...inPath, html: inPath.html + " word".repeat(400) });
      await pruneEntries();
      expectClean(await publish(id));
    });

    it("stays out of a save from before the upgrade, whether its entry is pruned after that or before", async () => {
      const [after, before] = [await setUp(engine), await setUp(engine)];
      const ids = [await after.saveEntry({ url: PRIVATE }, inPath), await before.saveEntry({ url: PRIVATE })] as const;
      await after.upgrade();
      for (const one of [after, before]) await one.pruneEntries();
      await before.upgrade();
      expectClean(await after.publish(ids[0]));
      expectClean(await before.publish(ids[1]));
    });
  });

  it("leaves an ordinary article whole, also when the upgrade finds its entry pruned", async () => {
    const { saveEntry, publish, pruneEntries, upgrade } = await setUp(engine);
    const uuid = "3f2b8c1e-9a4d-4e7b-b6c5-0d1e2f3a4b5c";
    const ordinary = {
      link: `https://example.com/${uuid}?id=${uuid}&code=python`,
      image: `https://cdn.example.com/${uuid}.png?sig=0123456789abcdef01234567`,
      html: `<img src="/a.png?s=${uuid}&amp;hash=abcdef12"><pre>curl https://example.com/?token=YOUR_TOKEN</pre>`,
    };
    const id = await saveEntry({ url: "https://example.com/feed" }, ordinary);
    expect(await publish(id)).toMatchObject(ordinary);
    await pruneEntries();
    await upgrade();
    expect(await publish(id)).toMatchObject(ordinary);
  });
});

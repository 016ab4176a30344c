import { describe, expect, it } from "vitest";
import { evictPages } from "../../src/articles/pages.ts";
import { fullTextJob } from "../../src/library/full-text-job.ts";
import { LibraryFullError } from "../../src/library/quota.ts";
import { markRead, saveArticles } from "../../src/library/saves.ts";
import { MAX_TAGS_IN_LIBRARY } from "../../src/library/tags/names.ts";
import { tagArticle } from "../../src/library/tags/tag-article.ts";
import { addTags } from "../../src/library/tags/tags.ts";
import { createSignInLink, findTokenOwner, MAX_TOKENS } from "../../src/profile/sign-ins.ts";
import { loadControlState, MAX_CONTROL_STATES, saveControlState } from "../../src/store/control-state.ts";
import { AVAILABLE_ENGINES } from "../postgres/databases.ts";
import { LIMITS, NOW, useLibraries } from "./people.ts";

describe.each(AVAILABLE_ENGINES)("on %s", async (engine) => {
  const { store, someone, article, work } = await useLibraries(engine);

  it("finds the start of a long save at once, and its end after the index job", async () => {
    const ada = await someone();
    const id = await ada.save(
      article("Long", { html: `<p>aardvark</p>${"<p>filler text</p>".repeat(9000)}<p>zebra</p>` }),
    );
    expect([await ada.titles("aardvark"), await ada.titles("zebra")]).toEqual([["Long"], []]);
    await markRead(store, ada.id, id, true);
    await work("index-saves");
    expect(await ada.titles("zebra aardvark")).toEqual(["Long"]);
    expect(await store.db.selectFrom("saves").select("id").where("stale", "=", 1).execute()).toEqual([]);
  });

  it("refuses a save past the library's bytes, and keeps the old ones", async () => {
    const [ada, bob, old] = [await someone(), await someone(), article("Old")];
    const id = await ada.save(old);
    await ada.change(({ db }) =>
      db
        .updateTable("saves")
        .set({ bytes: LIMITS.MAX_SAVED_MB_PER_PERSON * 1e6 - 5 })
        .where("id", "=", id)
        .execute(),
    );
    await ada.save(article("Fits", { html: "éé" }));
    await expect(ada.save(article("New", { html: "é" }))).rejects.toThrow(/2,000 MB of text.*MAX_SAVED_MB_PER_PERSON/);
    expect(await ada.save(old)).toBe(id);
    expect(await ada.titles()).toEqual(["Fits", "Old"]);
    await bob.save("His");
    expect(await bob.titles()).toEqual(["His"]);
  });

  it("refuses a save past the library's count, until the limit is raised", async () => {
    const ada = await someone();
    const save = (MAX_SAVES_PER_PERSON: number) =>
      saveArticles({ store, settings: { ...LIMITS, MAX_SAVES_PER_PERSON } }, ada.id, [article("New")], "choice", NOW);
    await save(1);
    await expect(save(1)).rejects.toThrow(LibraryFullError);
    await save(2);
    expect(await ada.titles()).toEqual(["New", "New"]);
  });

  it("takes no new tag past the library's limit, and still takes those it has", async () => {
    const ada = await someone();
    const id = await ada.save("Tagged");
    await ada.change((library) =>
      addTags(
        library,
        id,
        Array.from({ length: MAX_TAGS_IN_LIBRARY - 1 }, (_, n) => `t${n}`),
      ),
    );
    const { save, problem } = await tagArticle(
      { store, settings: LIMITS },
      ada.id,
      { article: article("New"), save: null },
      "a, b, t7",
      NOW,
    );
    expect([save?.tags, problem]).toEqual([["a", "t7"], expect.stringContaining("5,000 different tags")]);
  });

  it("fetches another person's page before the second of one who has many waiting", async () => {
    const [ada, bob] = [await someone(), await someone()];
    for (let n = 0; n < 110; n++) await ada.save(`Teaser ${n}`);
    await bob.save("Teaser");
    const groups = (await fullTextJob({ store } as any).due(NOW)).map((job: any) => Number(job.group));
    expect(groups.filter((id) => id === ada.id || id === bob.id).slice(0, 2)).toContain(bob.id);
  });

  it("keeps an account's newest control states and sign-in links", async () => {
    const [ada, bob] = [await someone(), await someone()];
    await store.write(async (db) => {
      const his = await saveControlState(db, bob.account, "his", NOW);
      const [states, links] = [[] as string[], [] as string[]];
      for (let n = 0; n <= MAX_CONTROL_STATES; n++) states.push(await saveControlState(db, ada.account, n, NOW + n));
      for (let n = 0; n <= MAX_TOKENS; n++)
        links.push(await createSignInLink(db, ada.id, "https://a.example", NOW + n));
      const owner = (n: number) => findTokenOwner(db, "link", links[n]!.split("/").at(-1)!, NOW);
      const state = (n: number) => loadControlState(db, ada.account, states[n], NOW);
      expect([await state(0), await state(1), await owner(0), await owner(1)]).toEqual([null, 1, null, ada.id]);
      expect(await loadControlState(db, bob.account, his, NOW)).toBe("his");
    });
  });

  it.each([
    [1002, 1, 1000],
    [14, 4_000_000, 12],
  ])("of %i cached pages of %i bytes keeps the newest %i", async (count, bytes, kept) => {
    await store.write(async (db) => {
      await db.deleteFrom("pages").execute();
      const rows = Array.from({ length: count }, (_, n) => ({
        linkHash: `h${n}`,
        page: "x".repeat(bytes),
        expiresAt: n,
      }));
      await db.insertInto("pages").values(rows).execute();
      await evictPages(db);
      const left = await db.selectFrom("pages").select("expiresAt").orderBy("expiresAt").execute();
      expect([left.length, left[0]?.expiresAt]).toEqual([kept, count - kept]);
    });
  });
});

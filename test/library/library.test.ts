import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { type Article, articleOfLink } from "../../src/articles/article.ts";
import { exportSaves } from "../../src/library/export.ts";
import { addReaction, removeReaction } from "../../src/library/reactions.ts";
import { pruneSaves, removeSave, restoreSave } from "../../src/library/remove.ts";
import { markRead, saveArticle } from "../../src/library/saves.ts";
import { findSaves } from "../../src/library/search/find.ts";
import { listTags } from "../../src/library/tags/lists.ts";
import { parseTags, tagKey } from "../../src/library/tags/names.ts";
import { replaceTag } from "../../src/library/tags/tags.ts";
import { DAY } from "../../src/time.ts";
import { AVAILABLE_ENGINES } from "../postgres/databases.ts";

import { LIMITS, NOW, useLibraries } from "./people.ts";

describe.each(AVAILABLE_ENGINES)("on %s", async (engine) => {
  const { store, work, article, someone, nextSerial } = await useLibraries(engine);

  describe("search", () => {
    it.each([
      ["Crème Brûlée", "CREME brul", "creme caramel"],
      ["Straße in Łódź", "strasse lodz", "strand"],
      ["Async in C#", "c#", "c++"],
      ["Modern C++20", "c++", "c#"],
      ["ASP.NET Core", ".net", ".nettle"],
      ["A network", "net", ".net"],
      ["東京都のデータベース設計", "データベース", "大阪"],
      ["我们研究数据库索引", "索引", "据数"],
      ["我们研究数据库", "库", "猫"],
      ["한국어를 배우다", "한국어", "일본어"],
      ["Ｆｕｌｌ width", '"full" (width)*', "full -height"],
    ])("finds “%s” by “%s” and not by “%s”", async (text, hit, miss) => {
      const person = await someone();
      await person.save(article("T", { html: `<p>${text}</p>` }));
      expect([await person.titles(hit), await person.titles(miss)]).toEqual([["T"], []]);
    });

    it("ranks the title above the subject above a mention, and unread above all", async () => {
      const person = await someone();
      const read = await person.save("Deadlock, read");
      await person.save("A deadlock");
      await person.save("Deadlocks");
      await person.save(article("Subject", { html: "deadlock, deadlock and deadlock" }));
      await person.save(article("Mention", { html: "one deadlock" }));
      await markRead(store, person.id, read, true);
      expect(await person.titles("deadlock")).toEqual([
        "A deadlock",
        "Deadlocks",
        "Subject",
        "Mention",
        "Deadlock, read",
      ]);
    });

    it("finds every ending of a word, however many there are", async () => {
      const person = await someone();
      for (let i = 0; i < 30; i++) await person.save(`data${i}`);
      const totals = [];
      for (const search of ["data", "data1", "data29", "data3x"]) totals.push((await person.find(search)).total);
      expect(totals).toEqual([30, 11, 1, 0]);
    });

    it("covers the feed and the tags, narrows by tag, and shows nobody another's saves", async () => {
      const [person, other] = [await someone(), await someone()];
      await person.save("One", "sql server");
      await person.save("Two", "sql");
      expect(await person.titles("journal serv")).toEqual(["One"]);
      expect(await person.titles("journal", "SQL")).toEqual(["Two"]);
      expect([await other.titles("journal"), await other.titles("", "sql")]).toEqual([[], []]);
    });

    it("pages through many matches without a gap or a repeat", async () => {
      const person = await someone();
      for (let i = 0; i < 230; i++) await person.save(article(i % 3 ? `N${i}` : `Lock ${i}`, { html: "lock" }));
      const pages = [];
      for (let offset = 0; offset < 230; offset += 25) {
        pages.push(await findSaves(store, person.id, { search: "lock", offset, limit: 25 }));
      }
      expect(new Set(pages.flatMap(({ saves }) => saves.map(({ id }) => id))).size).toBe(230);
      expect([pages[0], pages.at(-1)]).toMatchObject([{ exact: false }, { exact: true, total: 230 }]);
    });

    it("finds any text by itself, and fails on nothing", async () => {
      const person = await someone();
      const odd = fc.string({ unit: fc.constantFrom(..."\"'\\*()[]{}:^-+#.&|!<> aé東", "AND", "NEAR", "\u0301") });
      await fc.assert(
        fc.asyncProperty(fc.oneof(odd, fc.string({ unit: "grapheme" })), async (typed) => {
          await person.find(typed);
          const title = `${typed.replaceAll("\0", "")} n${nextSerial()}x`;
          await person.save(title);
          expect(await person.titles(title)).toContain(title);
        }),
        { seed: 1, numRuns: 60 },
      );
    });
  });

  describe("saves", () => {
    it("keeps one copy of an article, however often and by whichever link it is saved", async () => {
      const person = await someone();
      const link = "https://www.example.com/a/?utm_source=rss";
      await person.change((library) =>
        saveArticle(library, articleOfLink("http://example.com/a"), "link", LIMITS, NOW),
      );
      await Promise.all([1, 2, 3].map(() => person.save(article("A", { link }))));
      expect(await person.titles()).toEqual(["A"]);
    });

    it("keeps apart notices that share a link and a title", async () => {
      const person = await someone();
      for (const published of [1, 2])
        await person.save(article("Outage", { link: "https://example.com/s", published }));
      expect(await person.titles()).toEqual(["Outage", "Outage"]);
    });

    it("lets a save go with its last reaction, unless it was tagged or saved too", async () => {
      const person = await someone();
      const [plain, tagged, saved] = [article("plain"), article("tagged"), article("saved")];
      const marks = (one: Article) => [`${one.title}:a`, `${one.title}:b`];
      for (const one of [plain, tagged, saved]) {
        for (const mark of [...marks(one), ...marks(one)])
          await person.change((l) => addReaction(l, one, mark, LIMITS, NOW));
      }
      await person.save(tagged, "x");
      await person.save(saved);
      await person.change((library) => removeReaction(library, "plain:a"));
      expect(await person.titles("plain")).toEqual(["plain"]);
      for (const mark of [plain, tagged, saved].flatMap(marks)) await person.change((l) => removeReaction(l, mark));
      expect(await person.titles("journal")).toEqual(["saved", "tagged"]);
    });

    it("undoes a removal, tags and all, for a day", async () => {
      const person = await someone();
      const id = await person.save("A", "x");
      await removeSave(store, person.id, id, NOW);
      expect([await person.titles("a"), await listTags(store.db, person.id)]).toEqual([[], []]);
      await store.write((db) => pruneSaves(db, NOW + DAY - 1));
      expect(await restoreSave(store, person.id, id)).toMatchObject({ tags: ["x"] });
      await removeSave(store, person.id, id, NOW);
      await store.write((db) => pruneSaves(db, NOW + DAY));
      expect(await restoreSave(store, person.id, id)).toBeNull();
    });

    it("reads tags without case, outer spaces or repeats", () => {
      expect(parseTags(" SQL  Server,c# ,，C#、設計")).toEqual({ tags: ["sql server", "c#", "設計"], problem: null });
      expect(parseTags(`a, ${"x".repeat(51)}`)).toEqual({ tags: ["a"], problem: expect.stringContaining("50") });
    });

    it("renames a tag on more saves than one transaction indexes, merging it with another", async () => {
      const person = await someone();
      for (let i = 0; i < 60; i++) await person.save(`N${i}`, "old", ...(i < 5 ? ["new"] : []));
      await replaceTag(store, person.id, tagKey("old"), "new");
      await work("index-saves");
      expect(await listTags(store.db, person.id)).toMatchObject([{ name: "new", count: 60 }]);
      expect([(await person.find("", "new")).total, (await person.find("old")).total]).toEqual([60, 0]);
    });

    it("exports a large library as several whole files", async () => {
      const person = await someone();
      for (const title of ["A", "B", "C"])
        await person.save(article(title, { html: `<p></p><!--${"x".repeat(3e6)}-->` }));
      const first = await exportSaves(store.db, person.id, "json");
      const second = await exportSaves(store.db, person.id, "json", first.next!);
      const titles = [first, second].map(({ content }) => JSON.parse(content).saves.map((save: any) => save.title));
      expect([titles, second.next]).toEqual([[["A", "B"], ["C"]], null]);
    });
  });
});

import fc from "fast-check";
import { afterAll, describe, expect, it } from "vitest";
import { type Article, articleOfLink } from "../../src/articles/article.ts";
import { ensureChannel } from "../../src/channels/channels.ts";
import { type Account, TERMINAL_CHANNEL } from "../../src/chat/refs.ts";
import { importFeeds } from "../../src/follows/import.ts";
import { exportSaves } from "../../src/library/export.ts";
import { changeLibrary, type Library } from "../../src/library/library.ts";
import { addReaction, removeReaction } from "../../src/library/reactions.ts";
import { pruneSaves, removeSave, restoreSave } from "../../src/library/remove.ts";
import { markRead, saveArticle } from "../../src/library/saves.ts";
import { findSaves } from "../../src/library/search/find.ts";
import { indexJob } from "../../src/library/search/index-job.ts";
import { shareArticle } from "../../src/library/share.ts";
import { listTags } from "../../src/library/tag-lists.ts";
import { parseTags, tagKey } from "../../src/library/tag-names.ts";
import { replaceTag, setTags } from "../../src/library/tags.ts";
import type { Mail } from "../../src/mail/mailer.ts";
import { mailArticle } from "../../src/mail/queue.ts";
import { sendMailJob } from "../../src/mail/send-job.ts";
import { mailSettingsOf } from "../../src/people/mail-settings.ts";
import { ensurePerson, findPerson, ownChannel } from "../../src/people/people.ts";
import { sendEmailCode, verifyEmail } from "../../src/profile/email.ts";
import { forgetPerson } from "../../src/profile/forget.ts";
import { createLinkCode, redeemLinkCode } from "../../src/profile/link.ts";
import { setWeeklyMail, weeklyMailJob } from "../../src/profile/weekly-mail-job.ts";
import { readSettings } from "../../src/settings/settings.ts";
import { loadControlState, saveControlState } from "../../src/store/control-state.ts";
import { DAY, MINUTE } from "../../src/time.ts";
import { silentLog } from "../log.ts";
import { memoryStore } from "../store/memory.ts";

const store = await memoryStore();
afterAll(() => store.close());

const mailed: Mail[] = [];
const mailer = {
  async send(mail: Mail) {
    mailed.push(mail);
    return { kind: "sent" } as const;
  },
};
const context = { store, log: silentLog, settings: readSettings({}) } as any;
const works = [indexJob(store), weeklyMailJob(store, ""), sendMailJob(context, mailer)];
/** Runs each job twice at once, as two processes might. */
async function work(name: string) {
  const { due, run } = works.find((one) => one.name === name)!;
  const keys = await due(Date.now());
  await Promise.all([...keys, ...keys].map((key) => run(key, new AbortController().signal)));
}

let serial = 0;
const NOW = Date.now();
const article = (title: string, fields: Partial<Article> = {}): Article => ({
  ...articleOfLink(`https://example.com/${++serial}`),
  source: "Journal",
  title,
  ...fields,
});

async function someone(platform: Account["platform"] = "discord") {
  const account = { platform, server: "", id: `u${++serial}` };
  const id = await store.write((db) => ensurePerson(db, account, NOW));
  const change = async <T>(how: (library: Library) => Promise<T>) =>
    changeLibrary(store, await findPerson(store.db, account), how);
  const find = async (search = "", tag = "") =>
    findSaves(store, await findPerson(store.db, account), { search, tag: tag && tagKey(tag), offset: 0, limit: 100 });
  return {
    account,
    id,
    change,
    find,
    titles: async (search = "", tag = "") => (await find(search, tag)).saves.map(({ title }) => title),
    save: (what: Article | string, ...tags: string[]) =>
      change(async (library) => {
        const saved = await saveArticle(library, typeof what === "string" ? article(what) : what, "choice", NOW);
        if (tags.length > 0) await setTags(library, saved.id, tags);
        return saved.id;
      }),
    verify: (email: string) =>
      change(({ db }) => db.updateTable("people").set({ email }).where("id", "=", id).execute()),
  };
}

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
        const title = `${typed.replaceAll("\0", "")} n${++serial}x`;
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
    await person.change((library) => saveArticle(library, articleOfLink("http://example.com/a"), "link", NOW));
    await Promise.all([1, 2, 3].map(() => person.save(article("A", { link }))));
    expect(await person.titles()).toEqual(["A"]);
  });

  it("keeps apart notices that share a link and a title", async () => {
    const person = await someone();
    for (const published of [1, 2]) await person.save(article("Outage", { link: "https://example.com/s", published }));
    expect(await person.titles()).toEqual(["Outage", "Outage"]);
  });

  it("lets a save go with its last reaction, unless it was tagged or saved too", async () => {
    const person = await someone();
    const [plain, tagged, saved] = [article("plain"), article("tagged"), article("saved")];
    const marks = (one: Article) => [`${one.title}:a`, `${one.title}:b`];
    for (const one of [plain, tagged, saved]) {
      for (const mark of [...marks(one), ...marks(one)]) await person.change((l) => addReaction(l, one, mark, NOW));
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

describe("people", () => {
  async function followOnWeb(personId: number, feedId?: number) {
    const { id: channelId } = await ensureChannel(store.db, ownChannel(personId));
    const feed = store.db.insertInto("feeds").values({ url: `https://example.com/${++serial}`, host: "example.com" });
    const id = feedId ?? (await feed.returning("id").executeTakeFirstOrThrow()).id;
    await store.db.insertInto("follows").values({ channelId, feedId: id, options: "{}", activeSince: NOW }).execute();
    return id;
  }
  const webFollows = (...ids: number[]) =>
    store.db
      .selectFrom("follows")
      .innerJoin("channels", "channels.id", "follows.channelId")
      .select("ref")
      .where("ref", "in", ids.map(String))
      .execute();

  it("merges saves, tags, texts, the address and web follows, and forgets them all together", async () => {
    const [big, small] = [await someone(), await someone("slack")];
    const both = article("Both");
    await big.save(both, "a");
    await big.save("Big");
    await big.save("Bigger");
    await small.save({ ...both, html: "the longer text" }, "b");
    await small.save("Small", "b");
    await small.verify("small@example.com");
    await followOnWeb(big.id, await followOnWeb(small.id));
    await followOnWeb(small.id);

    const code = await createLinkCode(store, small.id, NOW);
    expect(await redeemLinkCode(store, big.account, code.toLowerCase(), NOW)).toEqual({
      kind: "linked",
      personId: big.id,
    });
    expect(await small.titles("journal")).toEqual(["Small", "Bigger", "Big", "Both"]);
    expect((await big.find("longer")).saves).toMatchObject([{ title: "Both", tags: ["a", "b"] }]);
    expect(await mailSettingsOf(store.db, big.id)).toMatchObject({ email: "small@example.com" });
    expect(await webFollows(big.id, small.id)).toEqual([{ ref: `${big.id}` }, { ref: `${big.id}` }]);

    await forgetPerson(store, small.account, NOW);
    expect([await findPerson(store.db, big.account), await webFollows(big.id)]).toEqual([0, []]);
    expect((await findSaves(store, big.id, { search: "journal", offset: 0, limit: 5 })).total).toBe(0);
  });

  it("links no two accounts of one platform, also not by way of a third, and keeps the code good", async () => {
    const [maker, neighbour, there] = [await someone(), await someone(), await someone("slack")];
    const enter = async ({ account }: typeof maker, code: string) =>
      (await redeemLinkCode(store, account, code, NOW)).kind;
    const code = await createLinkCode(store, maker.id, NOW);
    expect([await enter(neighbour, code), await enter(there, code)]).toEqual(["taken", "linked"]);
    expect(await enter(there, await createLinkCode(store, await findPerson(store.db, neighbour.account), NOW))).toBe(
      "taken",
    );
  });

  it("gives nobody new rate limits for being forgotten, and erases what their buttons held", async () => {
    const { account } = await someone();
    const memo = await store.write((db) => saveControlState(db, account, "typed", NOW));
    const share = { article: article("A"), to: TERMINAL_CHANNEL, by: account, name: "Ada", note: "" };
    const direct = { ...account, id: `dm${++serial}` };
    const limits = { MAX_FOLLOWS_PER_PERSON: 3, MAX_FOLLOWS_PER_SERVER: 9 };
    const granted = { codes: 0, shares: 0, follows: 0 };
    for (let i = 0; i < 11; i++) {
      await store.write((db) => ensurePerson(db, account, NOW));
      const code = await sendEmailCode(
        store,
        await findPerson(store.db, account),
        account,
        `n${++serial}@example.com`,
        NOW,
      );
      const feeds = [{ url: `https://example.com/${++serial}`, title: null }];
      granted.codes += Number(code.kind === "sent");
      granted.shares += Number(
        (await shareArticle(store, await findPerson(store.db, account), share, NOW)).kind === "queued",
      );
      granted.follows += (
        await importFeeds(store, { channel: direct, feeds, by: { account, limits }, spreadMs: 0 })
      ).added;
      await forgetPerson(store, account, NOW);
    }
    expect(granted).toEqual({ codes: 3, shares: 10, follows: 3 });
    expect(await loadControlState(store.db, account, memo, NOW)).toBeNull();
  });

  it("takes no link code after ten minutes, and none after five tries", async () => {
    const [maker, other] = [await someone(), await someone("slack")];
    const code = await createLinkCode(store, maker.id, NOW - 10 * MINUTE);
    const kinds = [];
    for (let i = 0; i < 6; i++) kinds.push((await redeemLinkCode(store, other.account, code, NOW)).kind);
    expect(kinds).toEqual([...Array(5).fill("wrong"), "wait"]);
  });
});

describe("mail", () => {
  it("takes no code after a quarter of an hour", async () => {
    const person = await someone();
    await sendEmailCode(store, person.id, person.account, "late@example.com", NOW);
    await work("send-mail");
    const [code = ""] = /\d{6}/.exec(mailed.at(-1)!.text)!;
    expect(await verifyEmail(store, person.id, code, NOW + 15 * MINUTE)).toEqual({ kind: "none" });
    expect((await verifyEmail(store, person.id, code, NOW)).kind).toBe("verified");
  });

  it("sends one mailbox five codes a day, whoever asks", async () => {
    const kinds = [];
    for (let i = 0; i < 6; i++) {
      const { account } = await someone();
      kinds.push(
        (await sendEmailCode(store, await findPerson(store.db, account), account, `x+${i}@example.com`, NOW)).kind,
      );
    }
    expect(kinds).toEqual([...Array(5).fill("sent"), "wait"]);
  });

  it("sends twenty articles an hour, each once even when two processes try", async () => {
    const person = await someone();
    await person.verify("many@example.com");
    const kinds = [];
    for (let i = 0; i < 21; i++) kinds.push((await mailArticle(store, person.id, article("A"), false, NOW)).kind);
    expect(kinds).toEqual([...Array(20).fill("queued"), "wait"]);
    await work("send-mail");
    expect(mailed.filter(({ to }) => to === "many@example.com")).toHaveLength(20);
  });

  it("sends one weekly mail after weeks of downtime, and none when all is read", async () => {
    const [reader, idle] = [await someone(), await someone()];
    await reader.save("Waiting");
    for (const [i, person] of [reader, idle].entries()) {
      await person.verify(`weekly${i}@example.com`);
      await setWeeklyMail(store, person.id, true, NOW - 30 * DAY);
    }
    for (const name of ["weekly-mail", "weekly-mail", "send-mail"]) await work(name);
    expect(mailed.filter(({ to }) => to.startsWith("weekly"))).toMatchObject([
      { subject: "1 unread save in Feedkeep" },
    ]);
    expect((await mailSettingsOf(store.db, reader.id)).weeklyAt).toBe(NOW + 5 * DAY);
  });
});

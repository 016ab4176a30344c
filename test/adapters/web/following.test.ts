import { describe, expect, it } from "vitest";
import { importFeeds } from "../../../src/follows/import.ts";
import { findPerson, ownChannel } from "../../../src/people/people.ts";
import { forgetPerson } from "../../../src/profile/forget.ts";
import { mergePeople } from "../../../src/profile/merge.ts";
import { until } from "../../until.ts";
import { useWorld } from "../../world.ts";
import { clientOf, readerSettings, signInLink } from "./client.ts";

const world = useWorld({ ...(await readerSettings()), MAX_FOLLOWS_PER_PERSON: "4" });

async function reader() {
  const seat = world.discord.seat();
  const client = clientOf(world.env);
  await client.post(await signInLink(seat));
  const exported = async () => (await client.request("/following/export")).html;
  return {
    ...client,
    seat,
    exported,
    async follow(folder = "", feed = world.site.feed()) {
      const { headers } = await client.post("/following", { address: feed.url, folder });
      return { feed, id: /feed=(\d+)/.exec(headers.get("location")!)![1]! };
    },
    upload(content: string) {
      const body = new FormData();
      body.set("file", new Blob([content]), "feeds.opml");
      return client.request("/following/import", { method: "POST", body, headers: { origin: world.env.PUBLIC_URL! } });
    },
    /** The names of the feeds under each folder in the menu. */
    async folders() {
      const links = (await client.request("/following")).all("#menu a[href*='folder=']");
      const names = links.map(({ parentElement }) => [...parentElement!.querySelectorAll("bdi")]);
      return Object.fromEntries(
        names.map(([name, ...feeds]) => [name!.textContent, feeds.map((it) => it.textContent)]),
      );
    },
  };
}

const outline = (url: string) => `<outline xmlUrl="${url}"/>`;
const undoOf = (page: { all(selector: string): Element[] }) => ({
  undo: page.all("[name=undo]")[0]!.getAttribute("value")!,
});

describe.concurrent("a person's own feeds", () => {
  it("start with what to try", async () => {
    const page = await (await reader()).request("/");
    expect(page.texts("h1")).toEqual(["Follow a site"]);
    expect(page.texts("h2")).toContain("What to try");
    expect(page.all("[name=address], [type=file]")).toHaveLength(2);
  });

  it("are put in a folder, moved, and stay when it is renamed or removed", async () => {
    const [me, other] = [await reader(), await reader()];
    const odd = '<b>R&D</b> "x"';
    const [a, b] = [await me.follow(odd), await me.follow()];
    const view = `/?${new URLSearchParams({ folder: odd })}`;
    expect(await me.titles(view)).toEqual(a.feed.entries.map(({ title }) => title));
    expect((await other.request(view)).status).toBe(404);
    expect((await other.post(`/following/feeds/${b.id}`, { folder: "Theirs" })).status).toBe(404);

    await me.post(`/following/feeds/${b.id}`, { folder: odd.toUpperCase() });
    expect(await me.folders()).toEqual({ [odd]: [a.feed.title, b.feed.title] });
    await me.post(`/following/feeds/${a.id}`, { folder: "News" });
    expect((await me.post("/following/folder", { folder: odd, name: " " })).status).toBe(422);
    await me.post("/following/folder", { folder: odd, name: "Work" });
    const filed = { News: [a.feed.title], Work: [b.feed.title] };
    expect(await me.folders()).toEqual(filed);

    const removed = await me.post("/following/folder", { folder: "Work", do: "remove" });
    expect(removed.all("[name=unfollow]")).toHaveLength(2);
    expect(await me.folders()).toEqual({ News: [a.feed.title] });
    await me.post("/following", undoOf(removed));
    expect(await me.folders()).toEqual(filed);
  });

  it("come back with their folder by Undo, which works for nobody else", async () => {
    const [me, other] = [await reader(), await reader()];
    const { id } = await me.follow("News");
    const before = await me.exported();
    const undo = undoOf(await me.post("/following", { unfollow: id }));
    expect(await me.folders()).toEqual({});
    expect((await other.post("/following", undo)).status).toBe(422);
    for (const _ of [1, 2]) expect((await me.post("/following", undo)).status).toBe(200);
    expect(await me.exported()).toBe(before);
  });

  it("are imported up to the limit with a report, and an export imports whole", async () => {
    const [me, other] = [await reader(), await reader()];
    const [known, ...feeds] = Array.from({ length: 5 }, () => world.site.feed());
    await me.follow("Old", known);
    const [a, b, c, d] = feeds.map(({ url }) => outline(`${url}?token=hunter2hunter2`));
    const page = await me.upload(`<opml><outline text="A">${a}<outline text="B">${a}${b}</outline></outline>
      <outline text="New">${outline(known!.url)}</outline>${c}${d}<outline text="&lt;i>Script" xmlUrl="exec:x"/></opml>`);
    expect(page.texts(".notice")[0]).toMatch("Imported 3 feeds; 1 already followed; 2 skipped.");
    expect(page.texts(".skipped summary")).toEqual([
      expect.stringMatching(/1 skipped: You have added 4 feeds.*MAX_FOLLOWS_PER_PERSON/),
      "1 skipped: not a web address",
    ]);
    expect(page.texts(".skipped li")[1]).toBe("<i>Script");
    expect(page.html).not.toContain("hunter2");

    const [first, second, third] = feeds.map(({ title }) => title);
    await until("the first checks", async () => {
      const opml = await me.exported();
      return [first, second, third].every((title) => opml.includes(title!));
    });
    const folders = { A: [first], "A › B": [first, second], New: [known!.title], Old: [known!.title] };
    expect(await me.folders()).toEqual(folders);
    await other.upload(await me.exported());
    expect(await other.exported()).toBe(await me.exported());
    expect(await other.folders()).toEqual(folders);
  });

  it("take a larger body only as a file to import, and say what is wrong with one", async () => {
    const me = await reader();
    const padded = (bytes: number) => `<opml>${outline(world.site.feed().url)}</opml>`.padEnd(bytes);
    expect((await me.upload(padded(5e6))).status).toBe(200);
    const tooLarge = await me.upload(padded(5e6 + 1));
    expect([tooLarge.status, tooLarge.texts(".problem")[0]]).toEqual([413, expect.stringMatching("larger than 5 MB")]);
    expect((await me.upload("Dear diary")).texts(".problem")[0]).toMatch("neither OPML");
    expect((await me.post("/following/import", { file: "x" })).texts(".problem")[0]).toMatch("No file");
    expect((await me.post("/following/import", {}, { origin: "https://example.com" })).status).toBe(403);
    expect((await me.post("/following", { address: "x".repeat(40_000) })).status).toBe(413);
  });

  it("are told apart and marked when they do not load, with the cause on their page", async () => {
    const me = await reader();
    await me.upload(`${world.site.origin}/gone-a\n${world.site.origin}/gone-b`);
    const page = await until("both marks", async () => {
      const page = await me.request("/following");
      return page.all("#menu .failing").length === 2 && page;
    });
    const { host } = new URL(world.site.origin);
    expect(page.texts("#menu a[href*='feed='] bdi")).toEqual([`${host}/gone-a`, `${host}/gone-b`]);
    const feedPage = await me.request(page.all("#menu a[href*='feed=']")[0]!.getAttribute("href")!);
    expect(feedPage.texts("main .problem")[0]).toMatch(/does not load.*404/);
  });

  it("are listed only for the folder being read when there are many, and a closed folder shows a failure", async () => {
    const { store } = world.bot.core;
    const me = await reader();
    const channel = ownChannel((await findPerson(store.db, me.seat.account))!);
    const feeds = Array.from({ length: 41 }, (_, i) => ({
      url: `${world.site.origin}/missing-${i}`,
      title: `Feed ${i}`,
      folders: [i < 2 ? "Few" : "Many"],
    }));
    await importFeeds(store, { channel, feeds, spreadMs: 0 });
    expect(await me.folders()).toEqual({ Few: [], Many: [] });
    expect((await me.request("/?folder=Few")).texts("#menu a[href*='feed='] bdi")).toEqual(["Feed 0", "Feed 1"]);
    await until("a mark", async () => (await me.request("/")).all("#menu a[href*='folder='] .failing").length > 0);
    await forgetPerson(store, me.seat.account, Date.now());
  });

  it("keep their folders when a feed moves to one that is followed too", async () => {
    const me = await reader();
    const [old, current] = [await me.follow("A"), await me.follow("B")];
    old.feed.override = (_, response) => void response.writeHead(301, { location: current.feed.url }).end();
    await until("the move", async () => !(await me.exported()).includes(`${old.feed.url}"`));
    expect(await me.folders()).toEqual({ A: [current.feed.title], B: [current.feed.title] });
  });

  it("keep their folders and count towards the limit after linking, and go with forget", async () => {
    const { store } = world.bot.core;
    const [me, other] = [await reader(), await reader()];
    const { feed } = await me.follow("Linked A");
    await other.follow("Linked B", feed);
    const [c, d] = [await me.follow("Linked C"), await other.follow("Linked C")];
    await me.post("/following", { unfollow: (await me.follow("Linked D")).id });
    const accounts = [me, other].map(({ seat }) => seat.account);
    const [a, b] = await Promise.all(accounts.map((account) => findPerson(store.db, account)));
    await store.write((db) => mergePeople(db, store.engine, [a!, b!], Date.now()));
    expect(await me.folders()).toEqual({
      "Linked A": [feed.title],
      "Linked B": [feed.title],
      "Linked C": [c.feed.title, d.feed.title],
    });
    const more = await me.upload(`${world.site.feed().url}\n${world.site.feed().url}`);
    expect(more.texts(".notice")[0]).toMatch("Imported 1 feed; 1 skipped");
    expect((await me.request("/account/download")).html).toContain("Linked C");

    await me.post("/following", { unfollow: c.id });
    await forgetPerson(store, accounts[0]!, Date.now());
    const stored = await Promise.all(
      (["follows", "memos"] as const).map((table) => store.db.selectFrom(table).selectAll().execute()),
    );
    expect(JSON.stringify(stored)).not.toContain("Linked");
  });
});

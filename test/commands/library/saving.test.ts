import type { ServerResponse } from "node:http";
import { describe, expect, it } from "vitest";
import { LISTINGS, LONG_ARTICLE } from "../../articles/long-article.ts";
import type { Seat, Shown } from "../../fakes/chat.ts";
import { startSite } from "../../site.ts";
import { until } from "../../until.ts";
import { PLATFORMS, posted, postsWith, useWorld } from "../../world.ts";

const world = useWorld({ ALLOW_PRIVATE_HOSTS: "127.0.0.1" });

const list = (seat: Seat, options = {}) => seat.command("readlater", options);
const finds = async (seat: Seat, { word }: { word: string }, options = {}) =>
  (await list(seat, options)).text.includes(word);
const tag = async (seat: Seat, on: Shown, tags: string) => seat.submit(await seat.click(on, "Tag"), { tags });
const idOf = (on: Shown, action: string) => new RegExp(`"(${action}:[^"]*)"`).exec(JSON.stringify(on.raw))![1]!;

function page(title: string, article: string) {
  const html = `<html><head><title>${title}</title></head><body><nav>Menu</nav><article>${article}</article></body></html>`;
  return world.site.serve((_, response) => response.setHeader("content-type", "text/html").end(html));
}

describe.concurrent.each(PLATFORMS)("on %s", (platform) => {
  const chat = () => world[platform];

  it("saves a post once and privately, also without a title or a link", async () => {
    const seat = chat().seat();
    const { entry, post } = await world.post(seat, { title: null, link: null });
    const answers = await Promise.all([seat.click(post, "Save"), seat.click(post, "Save")]);
    expect(answers.filter(({ text }) => text.includes("already saved"))).toHaveLength(1);
    expect((await list(seat)).text).toMatch(new RegExp(`1 save\\b[^]*${entry.word}`));
    expect((await list(chat().seat({ channel: seat.channel }))).text).toContain("Nothing is saved yet");
    expect(postsWith(seat, entry)).toMatchObject([{ edits: 0 }]);
  });

  it("saves by reaction until the last one is taken back", async () => {
    const seat = chat().seat();
    const { entry, post } = await world.post(seat);
    await until("the message's id", () =>
      world.bot.core.store.db.selectFrom("posts").select("id").where("messageId", "=", post.id).executeTakeFirst(),
    );
    await seat.react(post, "star");
    await until("the save", () => finds(seat, entry));
    await seat.unreact(post, "star");
    await until("the save to go", async () => !(await finds(seat, entry)));
    expect(seat.told()).toEqual([]);
  });

  it("saves one entry of a list from its menu, and answers a reaction on the list", async () => {
    const seat = chat().seat();
    const feed = await world.follow(seat);
    const entries = Array.from({ length: 24 }, () => feed.add());
    const message = await until("a list", () => seat.posts().find(({ choices }) => choices.length > 1));
    const entry = entries.find(({ title }) => message.choices.includes(title!))!;
    expect((await seat.choose(message, entry.title!)).text).toContain("Saved");
    await seat.react(message);
    expect((await until("a hint", () => seat.told()[0])).text).toContain("lists several entries");
    expect((await list(seat)).text).toMatch(new RegExp(`1 save\\b[^]*${entry.word}`));
  });

  it("tags, offers tags with their counts, and renames and deletes them", async () => {
    const seat = chat().seat();
    const { entry, post } = await world.post(seat);
    await tag(seat, post, "SQL Server,  c# ,");
    expect((await seat.click(post, "Tag")).form).toEqual({ tags: "c#, sql server" });
    expect(await finds(seat, entry, { tag: "C#" })).toBe(true);
    expect(await finds(seat, entry, { tag: "#c#" })).toBe(true);
    expect((await list(seat, { tag: "jenkins" })).text).toContain("None of your saves has the tag");

    const all = await list(seat);
    expect(all.choices).toEqual(["c# (1)", "sql server (1)"]);
    const form = await seat.click(await seat.click(await seat.choose(all, /c#/), "Manage"), "Rename tag");
    expect((await seat.submit(form, { name: "DotNet" })).text).toMatch(new RegExp(`tagged dotnet[^]*${entry.word}`));
    const question = await seat.click(
      await seat.choose(await seat.click(await list(seat), "Manage"), /sql/),
      "Delete tag",
    );
    expect((await seat.click(question, "Delete tag")).choices).toEqual(["dotnet (1)"]);
  });

  it("keeps the old tags after a slip, and never more than fifty", async () => {
    const seat = chat().seat();
    const { post } = await world.post(seat);
    const many = (letter: string, length: number) => Array.from({ length }, (_, i) => letter + i).join();
    await tag(seat, post, many("a", 49));
    expect((await tag(seat, post, many("b", 51))).text).toContain("at most 50 tags");
    expect((await seat.click(post, "Tag")).form!.tags!.split(", ")).toEqual([...many("a", 49).split(",").sort(), "b0"]);
  });

  it("pages, puts unread first, and removes with Undo, with long titles, tags and searches", async () => {
    const seat = chat().seat();
    const feed = await world.follow(seat);
    const long = "*_long_* ".repeat(12);
    const tags = Array.from({ length: 30 }, (_, i) => `${i}`.padEnd(50, "*")).join();
    for (let batch = 0; batch < 4; batch++) {
      const entries = [0, 1, 2].map((i) =>
        feed.add({
          title: `n${batch * 3 + i}. ${long}`,
          link: `${world.site.origin}/${batch}${i}${"-".repeat(i * 150)}`,
        }),
      );
      for (const entry of entries) await tag(seat, await posted(seat, entry), tags);
    }
    const order = ({ text }: Shown) =>
      [...text.slice(text.indexOf("Read later")).matchAll(/\bn(\d+)\./g)].map(([, n]) => Number(n));
    const first = await list(seat);
    expect(order(first)).toEqual([11, 10, 9, 8, 7]);
    const marked = await seat.click(await seat.click(first, "More"), "Mark as read");
    expect(order(marked)).toEqual([10, 9, 8, 7, 6]);
    const removed = await seat.click(await seat.click(marked, "Next"), "Remove");
    expect(order(removed)).toEqual([4, 3, 2, 1, 0]);
    expect(removed.buttons.slice(-4)).toEqual(["Previous", "Next", "Search", "Manage"]);
    expect(order(await seat.click(removed, "Undo"))).toEqual([5, 4, 3, 2, 1]);

    const found = await seat.submit(await seat.click(await list(seat, { tag: "0".padEnd(50, "*") }), "Search"), {
      search: "long: ".repeat(9),
    });
    expect(order(await seat.click(await seat.click(found, "Next"), "Next"))).toEqual([0, 11]);
    for (const search of ["c#", '"a', "(", "*", "a:b NEAR", "x".repeat(500)]) {
      expect((await list(seat, { search })).text).toContain("Read later");
    }
  });

  it("keeps a teaser's whole article after the feed, the follow and the site are gone", async () => {
    const seat = chat().seat();
    const link = page("Locks", `${LONG_ARTICLE}<p>A quokka appears.</p>`);
    const { feed, entry, post } = await world.post(seat, { link });
    await seat.click(post, "Save");
    await until("the article", () => finds(seat, entry, { search: "quokka" }));
    await seat.command("unfollow", { feed: feed.url });
    world.site.serve((_, response) => response.writeHead(410).end(), new URL(link).pathname);
    await world.bot.core.store.write((db) => db.deleteFrom("feeds").where("url", "=", feed.url).execute());

    const found = await list(seat, { search: "quokka" });
    expect(found.text).toContain(feed.title);
    expect((await seat.click(found, "Read")).text).toContain("step1");
  });

  it("leaves a save its summary when the page cannot be had", async () => {
    const seat = chat().seat();
    const { entry, post } = await world.post(seat);
    const { text } = await seat.click(await seat.click(post, "Save"), "Read");
    expect(text).toContain(`Notes about ${entry.word}`);
  });

  it("goes on answering while a saved teaser's page is slow", async () => {
    const seat = chat().seat();
    let held: ServerResponse | undefined;
    const link = world.site.serve((_, response) => {
      held = response;
    });
    const { entry, post } = await world.post(seat, { link });
    await seat.click(post, "Save");
    const response = await until("the page to be asked for", () => held);
    expect(await finds(seat, entry)).toBe(true);
    response.end(`<html><body><article>${LONG_ARTICLE}</article></body></html>`);
    await until("the article", () => finds(seat, entry, { search: "updlock" }));
  });

  it("fetches no saved link from a host that is not allowed", async () => {
    const [seat, closed] = [chat().seat(), await startSite("127.0.0.2")];
    const hidden = closed.feed();
    const reading = await seat.click(await seat.shortcut("Save for later", hidden.url), "Read");
    closed.close();
    expect(reading.text).toContain("I have no text for this one");
    expect(hidden.requests).toEqual([]);
  });

  it("searches by rank and by prefix, without case or accents, and in Chinese and Japanese", async () => {
    const seat = chat().seat();
    const feed = await world.follow(seat);
    const titled = feed.add({ title: "Crème brûlée in C#", link: null });
    const body = feed.add({ link: null, html: `${LONG_ARTICLE}<p>Creme, once. 数据库死锁 東京のデータベース</p>` });
    for (const entry of [titled, body]) await seat.click(await posted(seat, entry), "Save");
    async function found(search: string) {
      const { text } = await list(seat, { search });
      const at = ({ word }: { word: string }) => text.indexOf(word);
      return [titled, body].filter((entry) => at(entry) >= 0).sort((a, b) => at(a) - at(b));
    }
    expect(await found("CREM")).toEqual([titled, body]);
    expect(await found("c# brulee")).toEqual([titled]);
    for (const search of ["死锁", "データ", "updlock"]) expect(await found(search)).toEqual([body]);
    expect(await found(feed.title)).toHaveLength(2);
    expect((await list(seat, { search: "*" })).text).toContain("signs are ignored");
  });

  it("reads a long programming article in private pages, with every listing whole", async () => {
    const seat = chat().seat();
    const { post } = await world.post(seat, { html: LONG_ARTICLE });
    const more = await seat.click(post, "More");
    expect(more.buttons).toEqual(["Read here", "Show original", "Share"]);
    const pages = [await seat.click(more, "Read here")];
    while (pages.at(-1)!.buttons.includes("Next")) pages.push(await seat.click(pages.at(-1)!, "Next"));

    const whole = pages.map(({ text }) => text).join("\n");
    expect(pages.some(({ text }) => text.includes(LISTINGS.sql))).toBe(true);
    for (const line of [...LISTINGS.csharp.split("\n"), "Part 8", "/notes/8", "The very end."])
      expect(whole).toContain(line);
    for (const { raw } of pages) expect(JSON.stringify(raw).split("```").length % 2).toBe(1);
    expect(seat.posts()).toHaveLength(2);
  });

  it("saves the link in anyone's message, and says when there is none", async () => {
    const seat = chat().seat();
    const link = page("A page about wombats", LONG_ARTICLE);
    expect((await seat.shortcut("Save for later", `Look at ${link} please`)).text).toContain("Saved");
    await until("its title", () => finds(seat, { word: "A page about wombats" }, { search: "step3" }));
    expect((await seat.shortcut("Save for later", "Lunch?")).text).toContain("no web link");
    expect((await seat.shortcut("Save for later", `${link} ${world.site.origin}/other`)).text).toContain("2 links");
    expect((await list(seat)).text).toContain("2 saves");
  });

  it("shares with a note and working buttons, only where the sharer may post", async () => {
    const [seat, there, closed] = [chat().seat(), chat().seat(), chat().seat()];
    const { entry, post } = await world.post(seat);
    const share = async (values: Record<string, string>) =>
      seat.submit(await seat.click(await seat.click(post, "More"), "Share"), values);
    chat().limit(seat.account, closed.channel, "view");
    expect((await share({ channel: closed.channel.id, note: "Mine" })).text).toMatch(/only where you may post.*Mine/s);
    expect((await share({})).text).toContain("Nothing was shared");

    for (const _ of ["once", "again"]) await share({ channel: there.channel.id, note: "Read this @everyone" });
    const shared = await posted(there, entry);
    expect(shared).toMatchObject({ text: expect.stringMatching(/\S shared this.*Read this/s), pings: [] });
    await there.click(shared, "Save");
    expect(await finds(there, entry)).toBe(true);
    expect([there.posts().length, closed.posts().length]).toEqual([1, 0]);
  });

  it("shares an entry of a private feed without its subscriber's keys", async () => {
    const [seat, there] = [chat().seat(), chat().seat()];
    const feed = world.site.feed();
    await world.follow(seat, { ...feed, url: `${feed.url}?auth=opensesame` });
    const entry = feed.add({
      link: `${world.site.origin}/paid?id=7&access_token=hunter22`,
      html: `<p>Members only. <a href="/account/opensesame">Your account</a></p>`,
      extra: `<enclosure type="audio/mpeg" url="${world.site.origin}/1.mp3?sig=hunter22"/>`,
    });
    const form = await seat.click(await seat.click(await posted(seat, entry), "More"), "Share");
    await seat.submit(form, { channel: there.channel.id });
    const shared = await posted(there, entry);
    const reading = await there.click(await there.click(shared, "More"), "Read here");
    expect([shared.text, reading.text]).toEqual([
      expect.stringContaining("/paid?id=7"),
      expect.stringContaining("Your account"),
    ]);
    expect(JSON.stringify([shared.raw, reading.raw])).not.toMatch(/hunter22|opensesame/);
  });

  it("shares a saved link with a person", async () => {
    const [seat, friend] = [chat().seat(), chat().seat({ channel: "direct" })];
    await seat.shortcut("Save for later", `${world.site.origin}/numbat`);
    const form = await seat.click(await seat.click(await list(seat), "More"), "Share");
    expect((await seat.submit(form, { person: friend.account.id })).text).toContain("Shared");
    await friend.click(await posted(friend, { word: "numbat" }), "Save");
    expect(await finds(friend, { word: "numbat" })).toBe(true);
  });

  it("says so when a person takes no DMs, and delivers the share once they do", async () => {
    const [seat, friend] = [chat().seat(), chat().seat({ channel: "direct" })];
    chat().setChannel(friend.channel, "forbidden");
    await seat.shortcut("Save for later", `${world.site.origin}/quokka`);
    const form = await seat.click(await seat.click(await list(seat), "More"), "Share");
    const { text } = await seat.submit(form, { person: friend.account.id });
    expect(text).toMatch(/has not reached .*I keep trying/s);
    expect(text).not.toContain("Shared");
    chat().setChannel(friend.channel, "open");
    await posted(friend, { word: "quokka" });
  });

  it("lets no forged id reach another's save, or a post that the person cannot see", async () => {
    const owner = chat().seat();
    const { entry, post } = await world.post(owner);
    const saveId = idOf(await tag(owner, post, "secret"), "remove").split(":")[1];
    const postId = idOf(post, "save").split(":")[1];
    const outsider = chat().seat();
    chat().limit(outsider.account, owner.channel, "nothing");

    for (const seat of [outsider, chat().seat({ elsewhere: true })]) {
      const ids = [
        ...["save", "tag", "tagged", "more", "read", "share", "shared"].flatMap((action) => [
          `${action}:${postId}`,
          `${action}:s${saveId}`,
        ]),
        ...["remove", "restore", "done", "undone"].map((action) => `${action}:${saveId}`),
        "save:x",
      ];
      for (const id of ids)
        expect((await seat.press(id)).text, id).toMatch(
          /can't find that post|not in your library|can't be brought back/,
        );
      expect((await seat.press("pick:1", postId)).text).toContain("can't find that post");
    }
    expect((await list(owner, { tag: "secret" })).text).toContain(entry.word);
    expect((await list(owner)).text).toContain("1 unread");
    expect((await chat().seat().press(`save:${postId}`)).text).toContain("Saved");
  });
});

it.concurrent("shares from a Discord DM, to a channel where the person may post", async () => {
  const [there, closed] = ["lobby", "vault"].map((name) => world.discord.seat({ name, elsewhere: true })) as [
    Seat,
    Seat,
  ];
  const seat = world.discord.seat({ account: there.account, channel: "direct" });
  world.discord.limit(seat.account, closed.channel, "view");
  const [{ entry, post }] = await Promise.all([world.post(seat), world.follow(there), world.follow(closed)]);
  const menu = await seat.click(await seat.click(post, "More"), "Share");
  expect(menu.choices).toEqual(["1. #lobby"]);
  expect((await seat.submit(await seat.choose(menu, /lobby/), { note: "From my DM" })).text).toContain("Shared");
  expect((await posted(there, entry)).text).toContain("From my DM");
  const forged = await seat.press(idOf(menu, "share"), `${closed.channel.server}/${closed.channel.id}`);
  expect((await seat.submit(forged, {})).text).toContain("only where you may post");
});

it.concurrent("completes tags in Discord, ignoring case and accents", async () => {
  const seat = world.discord.seat();
  await tag(seat, (await world.post(seat)).post, "café, decaf, tea");
  expect(await seat.suggest("readlater", "tag", "CAF")).toEqual([
    { name: "café (1)", value: "café" },
    { name: "decaf (1)", value: "decaf" },
  ]);
});

it.concurrent("shows the library in Slack's Home tab, and how to start while it is empty", async () => {
  const seat = world.slack.seat();
  expect((await seat.home()).text).toMatch(/Nothing is saved yet.*\/follow/s);
  const { entry, post } = await world.post(seat);
  await seat.click(post, "Save");
  const tagged = await tag(seat, await seat.home(), "later");
  expect(tagged.choices).toEqual(["later (1)"]);
  const reading = await seat.click(tagged, "Read");
  expect(reading.text).toContain(`Notes about ${entry.word}`);
  await seat.click(reading, "Mark as read");
  expect((await seat.home()).text).toContain("✓ Read");

  const there = world.slack.seat();
  const form = await seat.click(await seat.click(await seat.home(), "More"), "Share");
  expect((await seat.submit(form, { channel: there.channel.id })).text).toContain("Shared");
  await posted(there, entry);
  const removed = await seat.click(await seat.home(), "Remove");
  expect(removed.text).toContain("Nothing is saved yet");
  expect((await seat.click(removed, "Undo")).choices).toEqual(["later (1)"]);
});

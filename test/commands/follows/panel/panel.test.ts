import { describe, expect, it } from "vitest";
import { ACTIONS } from "../../../../commands/follows/panel/ids.ts";
import { inChannel, listFollows } from "../../../../src/follows/follows.ts";
import type { Seat } from "../../../fakes/chat.ts";
import { until } from "../../../until.ts";
import { PLATFORMS, posted, postsWith, useWorld } from "../../../world.ts";

const world = useWorld();

const panelOf = async (seat: Seat) => seat.click(await seat.command("following"), "Edit");
const followsOf = ({ channel }: Seat) => listFollows(world.bot.core.store.db, inChannel(channel));
const listing = (seat: Seat, wanted: RegExp) =>
  until(`/following to show ${wanted}`, async () => {
    const list = await seat.command("following");
    return wanted.test(list.text) ? list : null;
  });

describe.concurrent.each(PLATFORMS)("in %s", (platform) => {
  it("lists five follows to a page, the failing first and with the cause, and finds one by name", async () => {
    const seat = world[platform].seat();
    const feeds = [..."ABCDEFG"].map((letter) => world.site.feed([], `Blog ${letter}`));
    for (const { url } of feeds) await seat.command("follow", { url });
    feeds[6]!.override = (_, response) => response.writeHead(503).end();
    const first = await listing(seat, /1 needs attention/);
    expect(first.text).toMatch(/Following 7 feeds.*Blog G.*503.*Blog A.*Checked .* last post .*Page 1 of 2/s);
    const second = await seat.click(first, "Next");
    expect(second.text.match(/Blog \w/g)).toEqual(["Blog E", "Blog F"]);
    expect(second.buttons).not.toContain("Next");
    expect((await seat.click(await seat.click(second, "Edit"), "All feeds")).text).toContain("Page 2 of 2");
    expect((await seat.command("following", { feed: "blog c" })).buttons).toContain("Filters");
    const noMatch = await seat.command("following", { feed: "no such blog" });
    expect((await seat.click(noMatch, "All feeds")).text).toContain(`Following ${feeds.length} feeds`);
    for (const { title } of feeds) await seat.command("unfollow", { feed: title });
  });

  it("edits filters, look and delivery in forms that hold the present values", async () => {
    const seat = world[platform].seat();
    const role = world[platform].addRole("readers");
    const feed = await world.follow(seat, undefined, { exclude: "ads" });
    const filters = await seat.click(await panelOf(seat), "Filters");
    expect(filters.form).toEqual({ include: "", exclude: "ads" });
    let panel = await seat.submit(filters, { include: "notes", exclude: "" });
    expect(panel.text).toMatch(/lets through 2 of the feed's 2.*Filters: only “notes”\n/s);
    panel = await seat.submit(await seat.click(panel, "Look"), { name: "Mine", style: "compact" });
    panel = await seat.submit(await seat.click(panel, "Delivery"), { mention: "@readers" });
    panel = await seat.submit(await seat.click(panel, "Delivery"), {});
    expect(panel.text).toContain("Nothing has changed");
    const entry = feed.add();
    const post = await posted(seat, entry);
    expect([post.text, post.pings]).toEqual([expect.stringContaining(`Mine · ${entry.title}`), [role.id]]);
    expect(seat.posts().flatMap(({ pings }) => pings)).toEqual([role.id]);
  });

  it("keeps what was typed into a form that it refuses", async () => {
    const seat = world[platform].seat();
    await world.follow(seat);
    const typed = { include: "rust, /(/", exclude: "ads" };
    const refused = await seat.submit(await seat.click(await panelOf(seat), "Filters"), typed);
    expect(refused.text).toMatch(/option “include”.*Filters: none/s);
    expect((await seat.click(refused, "Correct it")).form).toEqual(typed);
  });

  it.each([false, true])("collects no backlog while paused (followed elsewhere too: %s)", async (shared) => {
    const [seat, other] = [world[platform].seat(), world[platform].seat()];
    const feed = await world.follow(seat);
    if (shared) await world.follow(other, feed);
    const paused = await seat.click(await seat.command("following"), "Pause");
    expect(paused.text).toContain("⏸️ Paused.");
    const missed = feed.add();
    if (shared) await posted(other, missed);
    await seat.click(paused, "Resume");
    await posted(seat, feed.add());
    expect(postsWith(seat, missed)).toEqual([]);
    expect(seat.posts().map(({ text }) => /paused|resumed/.exec(text)?.[0])).toEqual([
      undefined,
      "paused",
      "resumed",
      undefined,
    ]);
  });

  it("does not claim to resume a feed that is still gone for good", async () => {
    const seat = world[platform].seat();
    const feed = await world.follow(seat);
    feed.override = (_, response) => response.writeHead(410).end();
    expect((await seat.click(await listing(seat, /Paused/), "Resume")).text).toContain("stays paused");
  });

  it("checks a feed when asked, and says what came of it", async () => {
    const seat = world[platform].seat();
    const feed = await world.follow(seat);
    const panel = await seat.click(await panelOf(seat), "Check now");
    expect(panel.text).toContain(`Checked ${feed.title}: nothing new to post.`);
    feed.override = (_, response) => response.writeHead(404).end();
    expect((await seat.click(panel, "Check now")).text).toMatch(/could not read.*404/s);
  });

  it("posts the latest as a test that pings nobody", async () => {
    const seat = world[platform].seat();
    const feed = await world.follow(seat, undefined, { mention: world[platform].addRole("testers").typed });
    await seat.click(await panelOf(seat), "Post the latest");
    const post = await posted(seat, { word: "A test post by" });
    expect([post.text, post.pings]).toEqual([expect.stringContaining(feed.entries[0]!.word), []]);
  });

  it("undoes an unfollow with its options, and misses nothing that came meanwhile", async () => {
    const seat = world[platform].seat();
    const feed = await world.follow(seat, undefined, { name: "Kept name" });
    const gone = await seat.click(await seat.command("following"), "Unfollow");
    expect(await followsOf(seat)).toEqual([]);
    const entry = feed.add();
    expect((await seat.click(gone, "Undo")).text).toContain("Kept name is back");
    expect((await posted(seat, entry)).text).toContain("Kept name");
  });

  it("offers a picker when /unfollow is not told which feed", async () => {
    const seat = world[platform].seat();
    const [kept, dropped] = [await world.follow(seat), await world.follow(seat)];
    await seat.choose(await seat.command("unfollow"), dropped.title);
    expect((await followsOf(seat)).map(({ name }) => name)).toEqual([kept.title]);
  });

  it("shows the whole server, but only the channels that the person can see", async () => {
    const [seat, open, hidden] = [world[platform].seat(), world[platform].seat(), world[platform].seat()];
    world[platform].limit(seat.account, hidden.channel, "nothing");
    const seats = { open, hidden, direct: world[platform].seat({ channel: "direct" }) };
    for (const [name, other] of Object.entries(seats)) await world.follow(other, undefined, { name: `Wide ${name}` });
    const found = await seat.command("following", { feed: "wide" });
    expect((await seat.click(found, "All channels")).text.match(/Wide \w+/g)).toEqual(["Wide open"]);
    expect((await seat.command("following", { feed: "all" })).text).toMatch(/channels that you can see/);
    const asked = await seat.command("following", { channel: `<#${hidden.channel.id}>` });
    expect(asked.text).toMatch(/cannot see that channel/);
    expect((await seat.press(`following:${hidden.channel.id}:0:`)).text).toMatch(/cannot see that channel/);
  });

  it("checks permission on every command, button and form, whoever sends its id", async () => {
    const owner = world[platform].seat();
    const feed = await world.follow(owner);
    const before = await followsOf(owner);
    const [onlooker, stranger] = [world[platform].seat(), world[platform].seat({ channel: "direct" })];
    for (const { account } of [onlooker, stranger]) world[platform].limit(account, owner.channel, "view");
    const channel = `<#${owner.channel.id}>`;
    expect((await onlooker.command("following", { channel })).buttons).toEqual(["All channels"]);
    expect((await onlooker.command("following", { channel, feed: feed.title })).buttons).toEqual([]);

    const {
      list: _,
      drop: __,
      undoAll: ___,
      defaults,
      applyDefaults,
      defaultsForm,
      defaultsFill,
      ...actions
    } = ACTIONS;
    const ids = Object.values(actions).map((action) => `${action}:${before[0]!.id}:0`);
    ids.push(
      ...[defaults, applyDefaults, `${defaultsForm}:0:`, `${defaultsFill}:0`].map(
        (start) => `${start}:${owner.channel.id}:0:`,
      ),
    );
    const answers = [await onlooker.command("unfollow", { feed: `#${before[0]!.id}` })];
    for (const name of ["unfollow", "feedkeep import", "feedkeep export", "feedkeep defaults", "feedkeep edit-all"]) {
      answers.push(await onlooker.command(name, { channel }));
    }
    answers.push(await onlooker.command("follow", { url: feed.url, channel, name: "Mine" }));
    for (const id of [...ids, `import:${owner.channel.id}`]) {
      answers.push(await onlooker.press(id), await stranger.press(id));
    }
    for (const { text } of answers) expect(text).toMatch(/Manage Channels|Only members of that channel/);
    expect(await followsOf(owner)).toMatchObject(before.map(({ id, options, paused }) => ({ id, options, paused })));
    expect(owner.posts()).toHaveLength(1);
  });

  it("refuses a form from someone who lost the right while it was open", async () => {
    const seat = world[platform].seat();
    await world.follow(seat);
    const form = await seat.click(await panelOf(seat), "Look");
    world[platform].limit(seat.account, seat.channel, "view");
    expect((await seat.submit(form, { name: "Late" })).text).toMatch(/Manage Channels|Only members/);
    expect((await followsOf(seat))[0]!.options).toEqual({});
  });

  it("answers stale and made-up buttons plainly", async () => {
    const seat = world[platform].seat();
    await world.follow(seat);
    const [panel, [old]] = [await panelOf(seat), await followsOf(seat)];
    expect((await seat.press(`follow-form:${old!.id}:9`)).text).toMatch(/form is gone/);
    await seat.press(`unfollow:${old!.id}`);
    await world.follow(seat);
    expect((await seat.click(panel, "Pause")).text).toBe("That feed is no longer followed.");
    for (const [id, answer] of [
      ["follow-edit", /no longer followed/],
      ["follow-test:1e999:panel", /no longer followed/],
      ["refollow:nothing", /too late/],
      ["choose-feed:nothing", /expired/],
      ["following:' or 1=1:-1:%", /cannot see/],
      [`following:${seat.channel.id}:999:`, /Following 1 feed/],
      ["follow-explode:1", /don't know that/],
    ] as const) {
      expect((await seat.press(id)).text).toMatch(answer);
    }
    expect(await followsOf(seat)).toMatchObject([{ paused: 0 }]);
  });

  it("shows why a channel is paused, and how much waits", async () => {
    const seat = world[platform].seat();
    const feed = await world.follow(seat);
    world[platform].setChannel(seat.channel, "forbidden", { quietly: true });
    for (let i = 0; i < 3; i++) feed.add();
    const list = await listing(seat, /Posting is paused\. .*(permission|admin).* 3 entries wait, /i);
    expect((await seat.click(list, "Edit")).text).toMatch(/Posting is paused.*3 entries wait to be posted/s);
  });

  it("counts the suspended follows of a deleted channel, without naming them, and lets their maker delete them", async () => {
    const [seat, doomed] = [world[platform].seat(), world[platform].seat()];
    const feed = await world.follow(doomed);
    world[platform].setChannel(doomed.channel, "gone");
    feed.add();
    const counted = /^No feed has.*Not listed: \d feeds? in channels that I can no longer reach/s;
    await until("the count", async () => counted.test((await seat.press(`following:*:0:${feed.title}`)).text));
    expect((await seat.press("follow-drop-lost:*:0:")).text).toContain("Deleted 0");
    const maker = world[platform].seat({ account: doomed.account });
    await world.follow(maker);
    const list = await maker.command("following", { feed: "all" });
    expect((await maker.click(list, "Delete the one that I added")).text).toContain("Deleted 1 suspended follow.");
    expect([(await followsOf(doomed)).length, (await followsOf(maker)).length]).toEqual([0, 1]);
  });

  it("shows a post that was set aside, with its link and reason", async () => {
    const seat = world[platform].seat();
    const feed = await world.follow(seat);
    world[platform].failSends(seat.channel, "refuse", "refuse", "refuse", "refuse");
    const { title, link } = feed.add();
    const list = await listing(seat, /1 needs attention.*1 post set aside/s);
    for (const { text } of [list, await seat.click(list, "Edit")]) {
      expect(text.split(`${title} (${link})`)[1]).toMatch(/^, .*(Discord|Slack|AutoMod)/);
    }
  });

  it("fits five follows with the longest options on a page", async () => {
    const seat = world[platform].seat();
    const [words, name] = ["*_ab, ".repeat(160), "_*".repeat(50)];
    const options = { include: words, exclude: words, name, text: "~|".repeat(150), digest: "weekly" };
    for (let i = 0; i < 5; i++) await seat.command("follow", { url: world.site.feed().url, ...options });
    const list = await seat.command("following");
    expect(list.buttons.filter((label) => label === "Edit")).toHaveLength(5);
    expect((await seat.click(await seat.click(list, "Edit", 4), "Filters")).form!.include).toContain("*_ab, *_ab");
  });
});

it("completes a feed's name in Discord, from the channels where the person may unfollow", async () => {
  const [seat, other, closed] = [world.discord.seat(), world.discord.seat(), world.discord.seat()];
  world.discord.limit(seat.account, closed.channel, "view");
  for (const one of [other, closed, seat]) await world.follow(one, undefined, { name: "Crème news" });
  const choices = await seat.suggest("unfollow", "feed", "creme");
  expect(choices.map(({ name }) => name)).toEqual(["Crème news", expect.stringMatching(/^Crème news in #room/)]);
  await seat.command("unfollow", { feed: choices[1]!.value });
  expect([(await followsOf(seat)).length, (await followsOf(other)).length]).toEqual([1, 0]);
});

it("shows in Slack that a channel which removed the bot is suspended, and until when", async () => {
  const seat = world.slack.seat({ channel: world.slack.addChannel({ private: true }) });
  const feed = await world.follow(seat);
  await world.slack.setMember(seat.channel, false);
  feed.add();
  await listing(seat, /Posting is suspended\. .*invite.* 1 entry waits.* If I cannot by .*follows are deleted/i);
});

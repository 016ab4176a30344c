import { describe, expect, it } from "vitest";
import { FOLLOW_OPTIONS } from "../../../src/options/table.ts";
import type { Seat } from "../../fakes/chat.ts";
import { rss, type TestEntry } from "../../site.ts";
import { until } from "../../until.ts";
import { PLATFORMS, posted, postsWith, useWorld } from "../../world.ts";

const world = useWorld({ MAX_FETCHES_PER_MINUTE: "100" });

const feedOf = (...titles: string[]) => world.site.feed(titles.map((title) => world.site.entry({ title })).reverse());

/** The entries that are posted, by their place. The last must be one of them. */
async function postedOf(seat: Seat, options: Record<string, string>, fields: Partial<TestEntry>[]) {
  const feed = await world.follow(seat, world.site.feed([]), options);
  const entries = fields.map((one) => feed.add(one));
  await posted(seat, entries.at(-1)!);
  return entries.flatMap((entry, place) => (postsWith(seat, entry).length > 0 ? place : []));
}

describe.concurrent.each(PLATFORMS)("in %s", (platform) => {
  it("leads from the help to every option", async () => {
    const seat = world[platform].seat();
    expect((await seat.command("feedkeep help")).text).toContain("/feedkeep help command:follow");
    const { text } = await seat.command("feedkeep help", { command: "follow" });
    for (const { name, description } of FOLLOW_OPTIONS) expect(text).toContain(`${name} – ${description}`);
    expect((await seat.command("follow", { url: "help" })).text).toContain("/feedkeep help command:follow");
    const about = async (command: string) => (await seat.command("feedkeep help", { command })).text;
    expect(await about("digests")).toMatch(/^\/follow .*\n+Delivery\n+• digest – [^•]*$/);
    expect(await about("filters")).toMatch(/• include – .*• exclude – .*• shorts – [^•]*$/s);
    expect(await about("folow")).toBe("There is no command “folow”. Did you mean /follow?");
    expect((await seat.command("feedkeep help", { command: "fly" })).text).toMatch(/no command “fly”.*\/following/s);
  });

  it("posts only what is included and not excluded", async () => {
    const options = { include: "c#, .net, category=Security, /v\\d+\\.\\d+/", exclude: "sponsored, author=Spam Bot" };
    const passed = await postedOf(world[platform].seat(), options, [
      { title: "Learning C" },
      { title: "Learning C#" },
      { title: "Sponsored: C# jobs" },
      { title: "Welcome to example.net" },
      { title: "C# tips", extra: "<dc:creator>Spam Bot</dc:creator>" },
      { extra: "<category>security</category>" },
      { title: "Released v2.1" },
    ]);
    expect(passed).toEqual([1, 5, 6]);
  });

  it("leaves out YouTube Shorts", async () => {
    const links = ["https://www.youtube.com/shorts/abc", "https://www.youtube.com/watch?v=abc"];
    const fields = links.map((link) => ({ link }));
    expect(await postedOf(world[platform].seat(), { shorts: "no" }, fields)).toEqual([1]);
  });

  it("says what a filter makes of the present entries, and confirms with one that passes", async () => {
    const seat = world[platform].seat();
    const feed = feedOf("Café culture", "CAFE closed", "Cafeteria food");
    const { text } = await seat.command("follow", { url: feed.url, include: "café" });
    expect(text).toContain("lets through 2 of the feed's 3 present entries:\n• CAFE closed\n• Café culture");
    expect(text).toContain("Left out, for example: Cafeteria food");
    expect((await posted(seat, { word: feed.title })).text).toContain("CAFE closed");
  });

  it("changes only the options given when a feed is followed again, and tells the channel", async () => {
    const seat = world[platform].seat();
    const feed = await world.follow(seat, undefined, { include: "notes", style: "compact" });
    const changed = await seat.command("follow", { url: feed.url, include: "none", exclude: "ads" });
    expect(changed.text).toContain(`Changed ${feed.title}: no include filter · never “ads”.`);
    expect((await posted(seat, { word: "changed" })).text).toContain("never “ads”");
    expect((await seat.command("following")).text).toContain("never “ads” · compact");
    expect((await seat.command("follow", { url: feed.url, exclude: "ads" })).text).toMatch(/already followed/);
  });

  it("names a bad option, shows a right one, and changes nothing", async () => {
    const seat = world[platform].seat();
    const [followed, fresh] = [await world.follow(seat), world.site.feed()];
    for (const [name, value, cause] of [
      ["include", "/a(/", /pattern .* is not valid: missing closing \)/],
      ["exclude", "/a(?=b)/", /looks ahead/],
      ["exclude", "author=", /needs a name/],
      ["include", "x".repeat(1001), /at most 1,000 characters/],
      ["mention", "@nobody-at-all", /nobody-at-all/],
      ["mention-for", "outage", /needs someone to ping/],
      ["digest", "daily 25:00", /“25:00” is not a time/],
      ["digest", "daily 09:00 Mars/Olympus", /“Mars\/Olympus” is not/],
      ["style", "fancy", /card, full, compact or link/],
      ["text", "New: {titel}", /no placeholder \{titel\}/],
      ["buttons", "maybe", /yes or no/],
    ] as const) {
      for (const { url } of [followed, fresh]) {
        const { text } = await seat.command("follow", { url, name: "Renamed", [name]: value });
        expect(text).toMatch(new RegExp(`option “${name}”.*For example: .*${name}:`, "s"));
        expect(text).toMatch(cause);
      }
    }
    const unavailable = await seat.command("follow", { url: followed.url, name: "Renamed", publish: "yes" });
    expect(unavailable.text).toMatch(/option “publish”.*announcement channel can publish\.$/s);
    const { text } = await seat.command("following");
    expect(text).toContain("Following 1 feed");
    expect(text).not.toMatch(/Renamed|⚙️/);
    expect(seat.posts()).toHaveLength(1);
    // Only whether there is someone to ping depends on which feed it is.
    expect(fresh.requests).toHaveLength(1);
  });

  it("pings a role and a person for each post, and nobody that the feed names", async () => {
    const [seat, friend] = [world[platform].seat(), world[platform].seat()];
    const [role, other] = [world[platform].addRole("news"), world[platform].addRole("others")];
    const feed = await world.follow(seat, undefined, { mention: `${role.typed} <@${friend.account.id}>` });
    const post = await posted(seat, feed.add({ title: `@everyone <!channel> ${other.typed}` }));
    expect(post.pings).toEqual([role.id, friend.account.id]);
    expect(seat.posts()[0]!.pings).toEqual([]);
  });

  it("pings only for chosen words", async () => {
    const seat = world[platform].seat();
    const role = world[platform].addRole("oncall");
    const feed = await world.follow(seat, undefined, { mention: "@oncall", "mention-for": "outage" });
    const entries = [feed.add(), feed.add({ title: "Major outage" })];
    const posts = await Promise.all(entries.map((entry) => posted(seat, entry)));
    expect(posts.map(({ pings }) => pings)).toEqual([[], [role.id]]);
    const { text } = await seat.command("follow", { url: feed.url, mention: "none" });
    expect(text).toBe(`Changed ${feed.title}: pings nobody.`);
  });

  it("refuses a mention that the person could not make", async () => {
    const seat = world[platform].seat();
    if (platform === "slack") world.slack.setPerson(seat.account, { guest: true });
    const staff = world[platform].addRole("staff", { mentionable: platform === "slack" });
    for (const mention of ["@everyone", "@here", staff.typed]) {
      const { text } = await seat.command("follow", { url: world.site.feed().url, mention });
      expect(text).toMatch(/option “mention”.*(may not ping|Only a full member)/);
    }
    expect((await seat.command("following")).text).toMatch(/no feeds/);
  });

  it("keeps a feed's token out of the channel when the feed names itself by its address", async () => {
    const [seat, feed] = [world[platform].seat(), world.site.feed()];
    const url = `${feed.url}?token=opensesame`;
    const body = rss(`Feed of ${url}`, feed.entries).replace("</title>", `</title><link>${url}</link>`);
    feed.override = (_, response) => response.end(body);
    await world.follow(seat, { ...feed, url });
    expect(seat.posts()[0]!.text).toContain("?token=…");
    expect(JSON.stringify(seat.posts()[0]!.raw)).not.toContain("opensesame");
  });

  it("posts under a custom name with a line of text", async () => {
    const seat = world[platform].seat();
    const feed = await world.follow(seat, undefined, { name: "Our blog", text: "{author} in {feed}: *{title}*" });
    const entry = feed.add({ title: "{feed} @everyone", extra: "<dc:creator>Ada</dc:creator>" });
    const post = await posted(seat, entry);
    expect(post.text).toContain("Ada in Our blog: *{feed} @everyone*");
    expect(post.text).not.toContain(feed.title);
    expect(post.pings).toEqual([]);
  });

  it.each(["card", "compact", "link"])("saves a %s post without buttons by a reaction", async (style) => {
    const seat = world[platform].seat();
    const feed = await world.follow(seat, undefined, { style, buttons: "no" });
    const entry = feed.add();
    // Once the next post is there, the bot knows this one's message.
    await posted(seat, { word: feed.add().link! });
    const post = seat.posts()[1]!;
    const shown = { card: `Notes about ${entry.word}`, compact: `${feed.title} · ${entry.title} (${entry.link})` };
    if (style === "card") expect(post.text).toContain(shown.card);
    else expect(post.text).toBe(style === "link" ? entry.link : shown.compact);
    const { unfurl_links, embeds, flags } = post.raw;
    const previewed = platform === "slack" ? String(unfurl_links) === "true" : !embeds.length && !(flags & 4);
    expect([previewed, post.buttons]).toEqual([style === "link", []]);
    await seat.react(post);
    await until("the save", async () => (await seat.command("readlater")).text.includes(entry.word));
  });
});

describe.concurrent("typed in Slack", () => {
  it.each([
    ["include:“sql server, c#” exclude:‘ads’", "only “sql server, c#” · never “ads”"],
    ["include:asp.net, example.com/docs, me@example.com", "only “asp.net, example.com/docs, me@example.com”"],
    ['include:"R&D", "a <b>" Style:Compact', "only “R&D, a <b>” · compact"],
    ["name:„Bob’s blog: news“ digest:weekly fri 5pm UTC", "Friday at 17:00 (UTC) · named “Bob’s blog: news”"],
  ])("understands %s", async (typed, shown) => {
    expect((await world.slack.seat().type(`/follow ${world.site.feed().url} ${typed}`)).text).toContain(shown);
  });

  it.each([
    ["inclde:rust", /no option “inclde”. Did you mean “include”\? The options are: url, channel, .*include/],
    ["daily", /“daily” stands after it. An option needs its name/],
    ["style=full", /takes a colon, as in style:compact/],
    ["--color red", /takes a colon, as in color:#ff8800/],
    ["<#C123>", /put channel: before it/],
    ["include:a include:b", /“include” is given twice/],
  ])("refuses %s", async (typed, refusal) => {
    const seat = world.slack.seat();
    expect((await seat.type(`/follow ${world.site.feed().url} ${typed}`)).text).toMatch(refusal);
    expect((await seat.command("following")).text).toMatch(/no feeds/);
  });
});

it.concurrent("names the command that was meant, when /feedkeep stands before it", async () => {
  expect((await world.slack.seat().type("/feedkeep follow example.com")).text).toBe("That command is /follow.");
});

it("suggests an option's values in Discord, and lets any other be typed", async () => {
  const seat = world.discord.seat();
  const suggested = async (typed: string) => (await seat.suggest("follow", "digest", typed)).map(({ value }) => value);
  expect(await suggested("")).toEqual(["hourly", "daily 09:00", "weekly mon 09:00", "off"]);
  expect(await suggested("daily 7am")).toEqual(["daily 7am"]);
});

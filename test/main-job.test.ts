import { describe, expect, it } from "vitest";
import { PLATFORMS, posted, postsWith, useWorld } from "./world.ts";

const world = useWorld();

describe.concurrent.each(PLATFORMS)("in %s", (platform) => {
  it("confirms a follow with the feed's name and its newest entry, and posts no backlog", async () => {
    const seat = world[platform].seat();
    const feed = world.site.feed(Array.from({ length: 50 }, () => world.site.entry()).reverse());
    const newest = feed.entries[0]!;
    await world.follow(seat, feed);
    await posted(seat, feed.add());
    expect(seat.posts()).toHaveLength(2);
    expect(seat.posts()[0]!.text).toContain(`followed ${feed.title}`);
    expect(seat.posts()[0]!.text).toContain(newest.word);
  });

  it("shows a new entry with all its parts", async () => {
    const image = `${world.site.origin}/cover.jpg`;
    const extra = `<dc:creator>Ada</dc:creator><enclosure url="${image}" type="image/jpeg"/>`;
    const { feed, entry, post } = await world.post(world[platform].seat(), { extra });
    for (const part of [feed.title, `${entry.title} (${entry.link})`, `Notes about ${entry.word}.`, "Ada"]) {
      expect(post.text).toContain(part);
    }
    expect(post.image).toBe(image);
    expect(post.buttons).toEqual([expect.stringMatching(/Save/), expect.stringMatching(/Tag/), "More"]);
  });

  it("shows feed text as it is, and pings nobody", async () => {
    const title = "*a* _b_ `c` [d](e) List<T> & {f} @everyone <!channel> <@1>";
    const { post } = await world.post(world[platform].seat(), { title });
    expect(post.text).toContain(title);
    expect(post.pings).toEqual([]);
  });

  it("delivers an entry that is far beyond every limit", async () => {
    const fields = {
      title: "👩‍👩‍👧 <&>".repeat(700),
      html: "*_".repeat(500_000),
      link: `${world.site.origin}/${"a".repeat(3000)}`,
    };
    const { post } = await world.post(world[platform].seat(), fields);
    expect(post.text).toContain("👩‍👩‍👧 <&>");
    expect(post.text.isWellFormed()).toBe(true);
  });

  it("works in a DM, and from a page that names its feed", async () => {
    const seat = world[platform].seat({ channel: "direct" });
    const feed = world.site.feed([]);
    const page = world.site.serve((_, response) =>
      response.end(`<html><link rel="alternate" type="application/rss+xml" href="${feed.url}">`),
    );
    await world.follow(seat, { ...feed, url: page });
    expect(seat.posts()[0]!.text).toContain("empty for now");
    expect((await posted(seat, feed.add())).buttons).toHaveLength(3);
  });

  it("lets the person pick when a page offers several feeds", async () => {
    const seat = world[platform].seat();
    const feeds = [world.site.feed(), world.site.feed()];
    const links = feeds.map(
      ({ url }, i) => `<link rel="alternate" type="application/rss+xml" title="${["News", "Sport"][i]}" href="${url}">`,
    );
    const offer = await seat.command("follow", {
      url: world.site.serve((_, response) => response.end(`<html>${links.join("")}`)),
    });
    expect(offer.choices).toEqual(["News", "Sport"]);
    await seat.choose(offer, "Sport");
    await posted(seat, { word: feeds[1]!.title });
  });

  it("says privately why a follow failed", async () => {
    const seat = world[platform].seat();
    const answerTo = async (url: string) => (await seat.command("follow", { url })).text;
    expect(await answerTo(`${world.site.origin}/missing`)).toMatch(/404/);
    expect(await answerTo(world.site.serve((_, response) => response.end("<html><p>Hello")))).toMatch(/no feed/);
    expect(await answerTo(world.site.serve((_, response) => response.writeHead(403).end()))).toMatch(/blocks/);
    expect(seat.posts()).toEqual([]);
  });

  it("never shows or logs the secret in a feed's address", async () => {
    const seat = world[platform].seat();
    const feed = world.site.feed([], "");
    await world.follow(seat, { ...feed, url: `${feed.url.replace("//", "//me:hunter22@")}?token=opensesame` });
    expect(feed.requests[0]!.headers.authorization).toBe(`Basic ${btoa("me:hunter22")}`);
    feed.override = (_, response) => response.writeHead(500).end();
    await feed.checked();
    const shown = [await seat.command("following"), await seat.command("unfollow"), ...seat.posts()];
    expect(JSON.stringify([shown, world.logs])).not.toMatch(/hunter22|opensesame/);
  });

  it("stops posting a feed that is unfollowed, and its posts can still be saved", async () => {
    const seat = world[platform].seat();
    const kept = await world.follow(seat);
    const { feed, entry, post } = await world.post(seat);
    await seat.command("unfollow", { feed: feed.title });
    const unwanted = feed.add();
    await kept.checked();
    await posted(seat, kept.add());
    expect(postsWith(seat, unwanted)).toEqual([]);
    await seat.click(post, /Save/);
    expect((await seat.command("readlater")).text).toContain(entry.word);
  });
});

it("repeats nothing and misses nothing across a restart, and old buttons work", async () => {
  const before = await Promise.all(
    PLATFORMS.map((platform) => world[platform].seat()).map(async (seat) => ({ seat, ...(await world.post(seat)) })),
  );
  await world.restart(() => void before.map(({ feed }) => feed.add()));
  for (const { seat, feed, entry, post } of before) {
    await posted(seat, feed.entries[0]!);
    expect(seat.posts()).toHaveLength(3);
    await seat.click(post, /Save/);
    expect((await seat.command("readlater")).text).toContain(entry.word);
  }
});

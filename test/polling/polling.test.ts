import { describe, expect, it } from "vitest";
import { importFeeds } from "../../src/follows/import.ts";
import { DAY } from "../../src/time.ts";
import { rss, startSite } from "../site.ts";
import { until } from "../until.ts";
import { PLATFORMS, posted, postsWith, useWorld } from "../world.ts";

const world = useWorld();
const many = (count: number) => Array.from({ length: count }, () => world.site.entry()).reverse();

describe.concurrent.each(PLATFORMS)("in %s", (platform) => {
  it("gives a second channel no backlog, and both the next entry", async () => {
    const [first, second] = [world[platform].seat(), world[platform].seat()];
    const { feed, entry } = await world.post(first);
    const unseen = feed.add();
    await world.follow(second, feed);
    const asked = feed.requests.length;
    const next = feed.add();
    await Promise.all([posted(first, next), posted(second, next), feed.checked()]);
    const [one, two] = feed.requests.slice(asked);
    expect(two!.at - one!.at, "a round between two fetches").toBeGreaterThan(900);
    expect([entry, unseen, next].map((one) => postsWith(first, one).length)).toEqual([1, 1, 1]);
    expect(second.posts()).toHaveLength(2);
  });

  it("edits a corrected entry's message in place", async () => {
    const seat = world[platform].seat();
    const { entry, post } = await world.post(seat);
    entry.title = "A better title";
    expect(await posted(seat, { word: entry.title })).toMatchObject({
      id: post.id,
      edits: 1,
      pings: [],
      buttons: post.buttons,
    });
    expect(seat.posts()).toHaveLength(2);
  });

  it("posts the newest ten of a burst singly, and all the others in lists before them", async () => {
    const seat = world[platform].seat();
    const feed = await world.follow(seat);
    const burst = many(200);
    feed.entries.unshift(...burst);
    await posted(seat, burst[0]!);
    const messages = seat.posts().slice(1);
    const words = messages.flatMap(({ text }) => [...new Set(text.match(/word\d+z/g))]);
    expect(words).toEqual(burst.map(({ word }) => word).reverse());
    expect(messages.map(({ choices }) => choices.length)).toEqual([...Array(7).fill(25), 15, ...Array(10).fill(0)]);

    burst.at(-1)!.title = "Mended in a list";
    expect((await posted(seat, { word: "Mended in a list" })).id).toBe(messages[0]!.id);
  });

  it("posts an article once when two feeds in the channel carry it", async () => {
    const seat = world[platform].seat();
    const other = await world.follow(seat);
    const { entry } = await world.post(seat);
    other.entries.unshift({ ...entry, guid: "another", link: `${entry.link}?utm_source=planet` });
    await posted(seat, other.add());
    expect(postsWith(seat, entry)).toHaveLength(1);
  });

  it("tells the channel once when a feed has failed for a day, and once when it is back", async () => {
    const seat = world[platform].seat();
    const feed = await world.follow(seat);
    feed.override = (_, response) => response.writeHead(500).end();
    await feed.checked();
    expect((await seat.command("following")).text).toMatch(/500/);
    expect(seat.posts()).toHaveLength(1);
    const failingSince = Date.now() - DAY;
    await until("the failure to be backdated", async () => {
      await world.bot.core.store.write((db) =>
        db.updateTable("feeds").set({ failingSince }).where("url", "=", feed.url).execute(),
      );
      return postsWith(seat, { word: "has not worked for a day" })[0];
    });
    await feed.checked();
    feed.override = undefined;
    await posted(seat, feed.add());
    expect(
      seat
        .posts()
        .slice(1, -1)
        .map(({ text }) => text),
    ).toEqual([expect.stringContaining("500"), `${feed.title} works again.`]);
  });

  it("pauses a feed that is gone for good, with one notice", async () => {
    const seat = world[platform].seat();
    const feed = await world.follow(seat);
    feed.override = (_, response) => response.writeHead(410).end();
    await posted(seat, { word: "gone for good" });
    const asked = feed.requests.length;
    await (await world.follow(seat)).checked();
    expect(feed.requests).toHaveLength(asked);
    expect((await seat.command("following")).text).toMatch(/Paused/);
  });
});

describe.concurrent("whatever the platform", () => {
  it("fetches a feed once to follow it, and then asks whether it has changed", async () => {
    const feed = await world.follow(world.discord.seat());
    await feed.checked();
    const conditional = feed.requests.map(({ headers }) => "if-none-match" in headers);
    expect(conditional.slice(0, 3)).toEqual([false, true, true]);
    expect(feed.requests[0]!.headers["user-agent"]).toMatch(/^Feedkeep\/\d+\.\d+\.\d+/);
  });

  it("repeats nothing after an empty feed, an error and a web page", async () => {
    const seat = world.discord.seat();
    const { feed } = await world.post(seat);
    const answers = [
      [200, rss(feed.title, [])],
      [404, ""],
      [200, "<!doctype html><h1>Back soon</h1>"],
    ] as [number, string][];
    feed.override = (_, response) => {
      const [status, body] = answers.shift()!;
      if (answers.length === 0) feed.override = undefined;
      response.writeHead(status).end(body);
    };
    await posted(seat, feed.add());
    expect(seat.posts()).toHaveLength(3);
  });

  it("joins a feed that moves to another followed one, with nothing lost or repeated", async () => {
    const [here, there] = [world.discord.seat(), world.slack.seat()];
    const old = await world.follow(here);
    const moved = await world.follow(there, world.site.feed([...old.entries]));
    old.override = (_, response) => response.writeHead(301, { location: moved.url }).end();
    const during = moved.add();
    await posted(here, during);
    const asked = old.requests.length;
    const after = moved.add();
    await Promise.all([posted(here, after), posted(there, after), moved.checked()]);
    expect([here.posts().length, there.posts().length, old.requests.length]).toEqual([3, 3, asked]);
    expect((await here.command("unfollow", { feed: old.url })).text).toMatch(/^Unfollowed/);
  });

  it("leaves a whole host alone for as long as it asks", async () => {
    const site = await startSite("127.0.0.2");
    const seat = world.discord.seat();
    const [limited, other] = [await world.follow(seat, site.feed()), site.feed()];
    let refusedAt = 0;
    limited.override = (_, response) => {
      refusedAt = Date.now();
      response.writeHead(429, { "retry-after": "3600" }).end();
    };
    await until("the refusal to show", async () => /⚠️/.test((await seat.command("following")).text));
    expect((await seat.command("follow", { url: other.url })).text).toMatch(/127\.0\.0\.2/);
    await (await world.follow(seat)).checked();
    expect([...limited.requests, ...other.requests].filter(({ at }) => at > refusedAt)).toEqual([]);
    site.close();
  });

  it("asks a host for four feeds at a time, and checks the others while one hangs", async () => {
    const site = await startSite("127.0.0.3");
    const feeds = Array.from({ length: 50 }, () => site.feed());
    const [hanging, ...others] = feeds;
    let [open, most] = [1, 0];
    hanging!.override = () => {};
    for (const feed of others) {
      feed.override = (_, response) => {
        most = Math.max(most, ++open);
        setTimeout(() => response.end(rss(feed.title, feed.entries), () => open--), 30);
      };
    }
    const seat = world.discord.seat();
    await importFeeds(world.bot.core.store, { channel: seat.channel, feeds, spreadMs: 0 });
    await until("a second round", () => others.every(({ requests }) => requests.length > 1));
    expect([most, hanging!.requests.length, seat.posts().length]).toEqual([4, 1, 0]);
    site.close();
  });
});

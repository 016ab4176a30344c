import { describe, expect, it } from "vitest";
import { readStatus } from "../../../src/maintenance/status.ts";
import { readImport } from "../../../src/sources/import/read.ts";
import { writeOpml } from "../../../src/sources/import/write-opml.ts";
import { rss } from "../../site.ts";
import { until } from "../../until.ts";
import { PLATFORMS, posted, useWorld } from "../../world.ts";

const world = useWorld({ MAX_FOLLOWS_PER_PERSON: "500" });

const fileOf = (urls: string[]) => ({
  name: "feeds.opml",
  content: writeOpml(
    "Mine",
    urls.map((url) => ({ url, title: null, site: null })),
  ),
});

describe.concurrent.each(PLATFORMS)("in %s", (platform) => {
  it("imports a file, counts what it skipped, and posts only what is new", async () => {
    const seat = world[platform].seat();
    const [known, feed] = [await world.follow(seat), world.site.feed()];
    const file = fileOf([known.url, feed.url, feed.url, "javascript:alert(1)"]);
    const { text } = await seat.command("feedkeep import", { file });
    expect(text).toMatch(/Imported 1 feed; 1 already followed; 1 skipped:.*Not a web address/s);
    await feed.checked();
    await posted(seat, feed.add());
    expect(seat.posts()).toHaveLength(3);
  });

  it("imports from an address, typed into the form", async () => {
    const seat = world[platform].seat();
    const url = world.site.serve((_, response) => response.end(fileOf([world.site.feed().url]).content));
    expect((await seat.submit(await seat.command("feedkeep import"), { url })).text).toContain("Imported 1 feed.");
  });

  it("says what is wrong with a file, and follows nothing", async () => {
    const seat = world[platform].seat();
    for (const [content, cause] of [
      [rss("A feed", []), /a feed, not a list/],
      ["\0\x01PNG", /neither OPML nor/],
      ["<opml><body></body></opml>", /lists no feeds/],
      ["a.example\n".repeat(10_001), /more than 10,000 entries/],
      [" ".repeat(5_000_001), /larger than 5 MB/],
    ] as const) {
      expect((await seat.command("feedkeep import", { file: { name: "a.opml", content } })).text).toMatch(cause);
    }
    expect((await seat.submit(await seat.command("feedkeep import"), {})).text).toMatch(/I need an OPML file/);
    // These exist in the bot's working folder, and must not be read.
    for (const url of ["feeds.opml", "README.md", "docs/setup.md", "./LICENSE"]) {
      expect((await seat.command("feedkeep import", { url })).text).toMatch(/names a file/);
    }
    expect((await seat.command("following")).text).toMatch(/no feeds/);
  });

  it("exports without passwords and tokens, says so, and does not import what lacks its token", async () => {
    const seat = world[platform].seat();
    const [open, closed] = [await world.follow(seat, undefined, { name: 'A & "B" <c' }), world.site.feed()];
    await world.follow(seat, { ...closed, url: `${closed.url.replace("//", "//me:hunter22@")}?token=opensesame` });
    const { text, file } = await seat.command("feedkeep export");
    expect(text).toContain("left the passwords and tokens out of 1 address");
    expect(file!.content).not.toMatch(/hunter22|opensesame/);
    expect(readImport(Buffer.from(file!.content))).toMatchObject({
      feeds: [{ url: open.url, title: 'A & "B" <c' }, {}],
    });
    const again = await world[platform].seat().command("feedkeep import", { file: file! });
    expect(again.text).toMatch(/Imported 1 feed; 1 skipped:.*token was left out/s);
  });
});

it("imports 500 feeds on each platform with progress, flooding neither the channel nor the host", async () => {
  await world.restart(() => ({ POLL_INTERVAL: "5s", POLL_INTERVAL_MAX: "1h" }));
  const [asked, body] = [new Set<string>(), rss("One of many", [world.site.entry()])];
  let [open, most] = [0, 0];
  // No request is answered until every feed is due, so only the limit for each host holds back the other 496.
  let release = () => {};
  const released = new Promise<void>((resolve) => {
    release = resolve;
  });
  const url = world.site.serve(async (request, response) => {
    asked.add(request.url!);
    most = Math.max(most, ++open);
    await released;
    open--;
    response.setHeader("cache-control", "max-age=3600").end(body);
  });
  const file = fileOf(Array.from({ length: 501 }, (_, i) => `${url}?n=${i}`));
  const seats = [world.discord.seat(), world.slack.seat()] as const;
  for (const seat of seats) {
    const { text } = await seat.command("feedkeep import", { file });
    expect(text).toMatch(/Imported 500 feeds; 1 skipped:.*MAX_FOLLOWS_PER_PERSON/s);
  }
  const due = async () => (await readStatus(world.bot.core.store.db, Date.now())).feeds.due;
  await until("every feed to be due", async () => (await due()) >= 500, 50);
  release();
  await until("every feed to be read", () => asked.size === 500, 50);
  expect(most).toBeLessThanOrEqual(4);
  for (const seat of seats) {
    expect((await seat.command("following")).text).toMatch(/Following 500 feeds.*Page 1 of 100/s);
    await until("the notice", () => seat.posts()[0]);
    expect(seat.posts().map(({ text }) => text)).toEqual([expect.stringContaining("imported 500 feeds")]);
  }
  for (const [first] of [seats[0].progress(), seats[1].seen()]) expect(first?.text).toMatch(/Importing: \d+ of 501/);
});

import { describe, expect, it } from "vitest";
import { findFeed } from "../../src/feeds/feeds.ts";
import { nextInterval } from "../../src/feeds/schedule.ts";
import { readSettings } from "../../src/settings/settings.ts";
import { DAY, HOUR, MINUTE } from "../../src/time.ts";
import type { TestFeed } from "../site.ts";
import { PLATFORMS, posted, useWorld } from "../world.ts";

const world = useWorld({
  POLL_INTERVAL: "1h",
  POLL_INTERVAL_MAX: "1h",
  POLL_INTERVAL_MIN: "1s",
  MAX_FAST_FOLLOWS: "2",
});

async function minutesToCheck({ url }: TestFeed) {
  const feed = await findFeed(world.bot.core.store.db, url);
  return Math.round((feed!.nextCheckAt! - Date.now()) / MINUTE);
}

it("only failures and POLL_INTERVAL_MIN lengthen the interval", () => {
  const idle = { failures: 0, quietMs: DAY, freshForMs: DAY, first: false, pushed: true, everyMs: 2 * MINUTE };
  const minutes = (changes: object) => nextInterval({ ...idle, ...changes }, readSettings({}), 0.5) / MINUTE;
  expect([{}, { failures: 3 }, { everyMs: 1000 }, { everyMs: HOUR, everyOnly: 1 }].map(minutes)).toEqual([2, 8, 1, 60]);
  expect(minutes({ everyMs: HOUR })).toBeLessThanOrEqual(30);
});

describe.concurrent.each(PLATFORMS)("every: in %s", (platform) => {
  it("takes effect at once for all follows of the feed, and ends with a pause or the follow", async () => {
    const [seat, other] = [world[platform].seat(), world[platform].seat()];
    const feed = await world.follow(seat, undefined, { every: "5h" });
    expect(await minutesToCheck(feed)).toBe(300);
    await world.follow(other, feed);
    expect(await minutesToCheck(feed)).toBeLessThanOrEqual(60);

    const answer = await seat.command("follow", { url: feed.url, every: "1s" });
    expect(answer.text).toContain("checked every 1s");
    for (let count = 0; count < 2; count++) await posted(other, feed.add());

    const everyMs = async () => (await findFeed(world.bot.core.store.db, feed.url))!.everyMs;
    const paused = await seat.click(await seat.click(answer, "Edit"), "Pause");
    expect(await everyMs()).toBeNull();
    await seat.click(paused, "Resume");
    expect(await everyMs()).toBe(1000);
    await seat.command("unfollow", { feed: feed.url });
    expect(await everyMs()).toBeNull();
  });

  it.each([
    ["500ms", "at least 1s"],
    ["2d", "at most 1d"],
    ["5", "a number with s, m, h or d"],
  ])("refuses %s", async (every, reason) => {
    const answer = await world[platform].seat().command("follow", { url: world.site.feed().url, every });
    expect(answer.text).toContain(reason);
  });
});

// After the tests above, whose fast follows are in the same servers.
describe.each(PLATFORMS)("the limit in %s", (platform) => {
  it("holds on every path that can add a fast follow", async () => {
    const seat = world[platform].seat();
    const refused = async (answer: Promise<{ text: string }>) =>
      expect((await answer).text).toContain("MAX_FAST_FOLLOWS");
    const fast = { every: "10m" };
    const [first, slow] = [await world.follow(seat, undefined, fast), await world.follow(seat)];
    await world.follow(seat, undefined, fast);
    await refused(seat.command("follow", { url: world.site.feed().url, ...fast }));
    await refused(seat.command("follow", { url: slow.url, ...fast }));
    await refused(seat.command("feedkeep edit-all", fast));
    const panel = await seat.click(await seat.command("follow", { url: slow.url }), "Edit");
    await refused(seat.submit(await seat.click(panel, "Checks"), fast));
    expect(await minutesToCheck(slow)).toBeGreaterThan(10);

    await seat.command("feedkeep defaults", fast);
    await refused(seat.command("follow", { url: world.site.feed().url }));
    const list = world.site.serve((_, response) => response.end(world.site.feed().url));
    await refused(seat.command("feedkeep import", { url: list }));

    const unfollowed = await seat.command("unfollow", { feed: first.url });
    await seat.command("follow", { url: slow.url, ...fast });
    expect(await minutesToCheck(slow)).toBe(10);
    await refused(seat.click(unfollowed, "Undo"));

    const reset = await seat.command("feedkeep edit-all", { every: "auto" });
    await world.follow(seat);
    await refused(seat.click(reset, "Undo"));
  });
});

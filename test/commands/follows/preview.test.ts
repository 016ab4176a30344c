import { describe, expect, it } from "vitest";
import { PLATFORMS, postsWith, useWorld } from "../../world.ts";

const world = useWorld({ MAX_FETCHES_PER_MINUTE: "100" });

describe.concurrent.each(PLATFORMS)("in %s", (platform) => {
  it("shows the newest entry in the new look, without its buttons and pings, and posts it nowhere", async () => {
    const seat = world[platform].seat();
    const feed = await world.follow(seat, undefined, { mention: world[platform].addRole("news").typed });
    const newest = feed.entries[0]!;
    const answer = await seat.command("follow", { url: feed.url, template: "**Read** {title}\\nfrom {feed}" });
    expect(answer.text).toMatch(new RegExp(`Preview.*Read ${newest.title}.*from ${feed.title}.*Buttons: Save`, "s"));
    expect(answer).toMatchObject({ buttons: ["Edit"], pings: [] });
    expect((await seat.command("follow", { url: feed.url, updates: "none" })).text).not.toContain("Preview");
    expect(postsWith(seat, newest)).toHaveLength(1);
  });

  it("fits a long entry under the panel after a form", async () => {
    const seat = world[platform].seat();
    const html = "<h2>Part</h2><p>Some *long* text_here, [and] more.</p><ul><li>One</li></ul><hr>".repeat(200);
    const feed = world.site.feed([world.site.entry({ html })]);
    await world.follow(seat, feed, { exclude: Array.from({ length: 100 }, (_, n) => `no_${n}`).join(",") });
    const panel = await seat.command("following", { feed: feed.title });
    const answer = await seat.submit(await seat.click(panel, "Look"), { style: "full" });
    expect(answer.text).toMatch(/Preview.*Some \*long\* text_here/s);
    expect(answer.buttons).toEqual(panel.buttons);
  });

  it("says why there is no preview", async () => {
    const seat = world[platform].seat();
    const { url } = await world.follow(seat, world.site.feed([]));
    expect((await seat.command("follow", { url, style: "link" })).text).toContain("the feed has no entry yet");
    expect((await seat.command("follow", { url, name: "N", digest: "daily" })).text).toContain("go into a digest");
  });
});

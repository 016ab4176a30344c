import { describe, expect, it } from "vitest";
import { until } from "../../until.ts";
import { PLATFORMS, posted, postsWith, useWorld } from "../../world.ts";

const world = useWorld({ MAX_FETCHES_PER_MINUTE: "100" });

it("announces a change once on both platforms, through a restart and a send that got no answer", async () => {
  const seats = PLATFORMS.map((platform) => world[platform].seat());
  const feed = world.site.feed([]);
  for (const [index, seat] of seats.entries()) {
    await world.follow(seat, feed, { updates: "post", mention: world[PLATFORMS[index]!].addRole("oncall").typed });
  }
  const opening = `<p>${"We are looking into it. ".repeat(30)}</p>`;
  const entry = feed.add({ html: opening });
  const firsts = await Promise.all(seats.map((seat) => posted(seat, entry)));

  for (const [index, seat] of seats.entries()) world[PLATFORMS[index]!].failSends(seat.channel, "stored-500");
  entry.html = `${opening}<p>The *disk* was full, @everyone.</p>`;
  entry.title += " (over)";
  await Promise.all(seats.map((seat) => posted(seat, { word: "Updated:" })));
  await world.restart();
  await feed.checked();

  for (const [index, seat] of seats.entries()) {
    const [first, update, ...others] = postsWith(seat, entry);
    expect([first!.edits, others]).toEqual([0, []]);
    expect(update).toMatchObject({ pings: [], buttons: first!.buttons });
    expect(update!.text).toContain(`New title: ${entry.title}`);
    expect(update!.text).toMatch(/The \*disk\* was full, @\W?everyone/);
    expect(update!.text).not.toContain("looking into it");
    expect(update!.text).toMatch(
      new RegExp(`First post \\(.*${seat.channel.id}/p?${firsts[index]!.id.replace(".", "")}`),
    );
  }
  const inSlack = seats[PLATFORMS.indexOf("slack")]!;
  const workspace = `https://${inSlack.channel.server.toLowerCase()}.slack-gov.com`;
  expect(inSlack.posts().at(-1)!.text).toContain(`First post (${workspace}/archives/`);
});

describe.concurrent.each(PLATFORMS)("in %s", (platform) => {
  it("leaves a message alone with updates:none, while another channel's is edited", async () => {
    const [quiet, usual] = [world[platform].seat(), world[platform].seat()];
    const feed = await world.follow(quiet, undefined, { updates: "none" });
    await world.follow(usual, feed);
    feed.entries[0]!.title = "Corrected";
    await until("the edit", () => usual.posts()[0]!.edits > 0);
    await feed.checked();
    expect(quiet.posts().map(({ edits }) => edits)).toEqual([0]);
  });
});

it.concurrent.each(["bot", "feed"])(
  "links an update in a forum to the first post's thread, with sender:%s",
  async (sender) => {
    const [seat, forum] = [world.discord.seat(), world.discord.addForum()];
    const there = world.discord.seat({ channel: forum });
    const feed = world.site.feed();
    await seat.command("follow", { url: feed.url, channel: `<#${forum.id}>`, updates: "post", buttons: "no", sender });
    const { id } = await posted(there, feed.entries[0]!);
    world.discord.failSends(forum, "stored-500");
    feed.entries[0]!.html += "<p>It is over.</p>";
    expect((await posted(there, { word: "It is over." })).text).toContain(`/channels/${forum.server}/${id}/${id}`);
    await posted(there, feed.add());
    expect(world.discord.forumPosts(forum)).toHaveLength(3);
  },
);

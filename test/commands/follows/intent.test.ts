// Commands that may not mean what they say: partial names, `all`, and filters written for a search engine.
import { describe, expect, it } from "vitest";
import { forgetCreator } from "../../../src/follows/creators.ts";
import { inChannel, listFollows } from "../../../src/follows/follows.ts";
import type { Seat } from "../../fakes/chat.ts";
import { PLATFORMS, posted, useWorld } from "../../world.ts";

const world = useWorld({ MAX_FETCHES_PER_MINUTE: "100", MAX_FOLLOWS_PER_PERSON: "4" });

const followsIn = ({ channel }: Seat) => listFollows(world.bot.core.store.db, inChannel(channel));
const namesIn = async (seat: Seat) => (await followsIn(seat)).map(({ name }) => name);
const optionsIn = async (seat: Seat) => (await followsIn(seat)).map(({ options }) => options);

async function add(seat: Seat, ...titles: string[]) {
  for (const title of titles) await seat.command("follow", { url: world.site.feed(undefined, title).url });
}

describe.concurrent.each(PLATFORMS)("in %s", (platform) => {
  async function following(...titles: string[]) {
    const seat = world[platform].seat();
    await add(seat, ...titles);
    return seat;
  }
  /** In Slack without the quotes that `command` adds. */
  const type = (seat: Seat, name: string, options: Record<string, string>) =>
    platform === "slack"
      ? (seat as ReturnType<typeof world.slack.seat>).type(
          [`/${name}`, ...Object.entries(options).map((option) => option.join(":"))].join(" "),
        )
      : seat.command(name, options);

  it("unfollows at once only by a name that is whole and unique", async () => {
    const seat = await following("Daring Fireball", "Twin", "Twin", "Whole");
    const offer = await seat.command("unfollow", { feed: "fireb" });
    expect(offer.text).toContain("Do you mean Daring Fireball?");
    expect((await seat.command("unfollow", { feed: "twin" })).choices).toEqual(["Twin", "Twin"]);
    await seat.command("unfollow", { feed: "whole" });
    expect(await namesIn(seat)).toEqual(["Daring Fireball", "Twin", "Twin"]);
    expect((await seat.click(offer, "Unfollow")).text).toContain("Unfollowed Daring Fireball");
  });

  it("unfollows all after asking, spares later follows, and undoes it within the limits", async () => {
    const seat = await following("Daring Fireball", "Other");
    await seat.command("follow", { url: "Other", exclude: "ads" });
    for (const feed of ["all", '"all"']) await seat.click(await type(seat, "unfollow", { feed }), "Cancel");
    const question = await seat.command("unfollow", { feed: "ALL" });
    expect(question.text).toContain("Unfollow all 2 feeds here?");
    await add(seat, "Later");
    const done = await seat.click(question, "Unfollow 2 feeds");
    expect(done.text).toContain("I kept 1 feed");
    expect(await namesIn(seat)).toEqual(["Later"]);
    await posted(seat, { word: "unfollowed 2 feeds here" });
    await add(seat, "X", "Y");
    const partly = await seat.click(done, "Undo");
    expect(partly.text).toMatch(/Brought back 1 feed.*MAX_FOLLOWS_PER_PERSON/);
    await world.bot.core.store.write((db) => forgetCreator(db, seat.account));
    await seat.click(partly, "Undo");
    expect((await followsIn(seat))[2]).toMatchObject({ name: "Other", options: { exclude: "ads" }, madeBy: null });
  });

  it("reaches a feed named All, and checks permission when the question is answered", async () => {
    const seat = await following("All", "Other");
    await seat.choose(await seat.command("unfollow", { feed: "all" }), "All");
    const question = await seat.command("unfollow", { feed: "all" });
    world[platform].limit(seat.account, seat.channel, "view");
    expect((await seat.click(question, "Unfollow 1 feed")).text).toMatch(/Manage Channels|Only members/);
    expect(await namesIn(seat)).toEqual(["Other"]);
  });

  it("says when an option stands inside the first one's value", async () => {
    const { text } = await world[platform].seat().command("follow", { url: "My Blog exclude:sponsored" });
    expect(text).toContain("“exclude” stands inside the value of “url”");
  });

  it("changes a follow by its name", async () => {
    const seat = await following("My Blog", "Node.js Weekly");
    await type(seat, "follow", { url: "My Blog", exclude: "sponsored" });
    const offer = await type(seat, "follow", { url: "Node.js Week", style: "compact" });
    expect(await optionsIn(seat)).toEqual([{ exclude: "sponsored" }, {}]);
    await seat.click(offer, "Change it");
    expect((await optionsIn(seat))[1]).toEqual({ style: "compact" });
    const unknown = await seat.command("follow", { url: "No Such", exclude: "x" });
    expect(unknown.text).toContain("“No Such” is not a web address, and no feed here has that name.");
  });

  it("tries a name that looks like an address as an address first", async () => {
    const feed = world.site.feed(undefined, "Real");
    const dead = world.site.serve((_, response) => response.writeHead(404).end());
    const seat = await following(feed.url, dead);
    await seat.command("follow", { url: feed.url, exclude: "a" });
    await seat.click(await seat.command("follow", { url: dead, exclude: "b" }), "Change it");
    const excluded = (await followsIn(seat)).map(({ name, options }) => [name, options.exclude]);
    expect(Object.fromEntries(excluded)).toEqual({ Real: "a", [dead]: "b", [feed.url]: undefined });
  });

  it("stores a filter as typed, and offers what was meant", async () => {
    const seat = world[platform].seat();
    const { url } = world.site.feed();
    const answer = await type(seat, "follow", { url, include: "rust OR postgres", exclude: "ads" });
    expect(answer.text).toMatch(/Commas separate.*include:rust, postgres/);
    expect(await optionsIn(seat)).toEqual([{ include: "rust OR postgres", exclude: "ads" }]);
    await seat.click(answer, "Use that for include");
    expect(await optionsIn(seat)).toEqual([{ include: "rust, postgres", exclude: "ads" }]);
    const words = await type(seat, "follow", { url, include: "rust postgres" });
    await seat.click(await type(seat, "follow", { url, include: "deadl* -jobs" }), /^Use that/);
    expect((await seat.click(words, /^Use that/)).text).toContain("has changed since");
    expect(await optionsIn(seat)).toEqual([{ include: "/\\bdeadl/", exclude: "ads, jobs" }]);
  });

  it("keeps a quoted phrase and offers its words, and says nothing of one that the feed has", async () => {
    const seat = await following("Blog");
    const quoted = await type(seat, "follow", { url: "Blog", include: '"machine learning"' });
    expect(quoted.text).toContain("counts as one phrase. If you meant any one of its words");
    expect(await optionsIn(seat)).toEqual([{ include: "machine learning" }]);
    await seat.click(quoted, /^Use that/);
    expect(await optionsIn(seat)).toEqual([{ include: "machine, learning" }]);
    expect((await type(seat, "follow", { url: "Blog", include: "notes about" })).text).not.toContain("commas");
  });

  it("offers the same in the panel's form, for the defaults and for all follows", async () => {
    const seat = await following("Blog");
    const form = await seat.click(await seat.command("following", { feed: "Blog" }), "Filters");
    const panel = await seat.submit(form, { include: "a1|b1", exclude: "c1; d1" });
    await seat.click(panel, "Use that for include");
    await seat.click(panel, "Use that for exclude");
    expect(await optionsIn(seat)).toEqual([{ include: "a1, b1", exclude: "c1, d1" }]);
    await seat.click(await seat.command("feedkeep edit-all", { exclude: "e OR f" }), /^Use that/);
    expect(await optionsIn(seat)).toEqual([{ include: "a1, b1", exclude: "e, f" }]);
    const defaults = await seat.click(await seat.command("feedkeep defaults", { include: "g OR h" }), /^Use that/);
    expect(defaults.text).toContain("Changed the defaults: only “g, h”.");
  });
});

it("suggests all feeds first in Discord, and takes no typed number for a follow's id in Slack", async () => {
  const [discord, slack] = [world.discord.seat(), world.slack.seat()];
  await Promise.all([add(discord, "Daring Fireball"), add(slack, "Blog")]);
  expect((await discord.suggest("unfollow", "feed", "all"))[0]!.value).toBe("all");
  await slack.type(`/unfollow #${(await followsIn(slack))[0]!.id}`);
  expect(await namesIn(slack)).toEqual(["Blog"]);
  expect((await slack.type("/unfollow Blog chanel:x")).text).toContain("Did you mean “channel”?");
});

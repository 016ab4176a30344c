import { describe, expect, it } from "vitest";
import { startingOptions } from "../../../commands/follows/defaults/starting-options.ts";
import { catalog } from "../../../commands/table.ts";
import { readTyped } from "../../../commands/typed.ts";
import { changeDefaults } from "../../../src/channels/defaults.ts";
import { inChannel, listFollows } from "../../../src/follows/follows.ts";
import type { Seat } from "../../fakes/chat.ts";
import { PLATFORMS, posted, postsWith, useWorld } from "../../world.ts";

const world = useWorld({ MAX_FETCHES_PER_MINUTE: "100" });

const optionsIn = async ({ channel }: Seat) =>
  (await listFollows(world.bot.core.store.db, inChannel(channel)))
    .sort((a, b) => a.id - b.id)
    .map(({ options }) => options);

describe.concurrent.each(PLATFORMS)("in %s", (platform) => {
  it("starts new follows and imports from the defaults, under what is typed", async () => {
    const seat = world[platform].seat();
    await world.follow(seat);
    const panel = await seat.command("feedkeep defaults", { style: "compact", exclude: "ads" });
    expect(panel.text).toContain("Changed the defaults: never “ads” · compact.");
    await posted(seat, { word: "changed the defaults" });
    await world.follow(seat, undefined, { style: "link", exclude: "none" });
    const list = world.site.serve((_, response) => response.end(world.site.feed().url));
    expect((await seat.command("feedkeep import", { url: list })).text).toContain("start from the channel's");
    expect(await optionsIn(seat)).toEqual([{}, { style: "link" }, { style: "compact", exclude: "ads" }]);
  });

  it("sets the defaults in the panel, and applies them to the feeds followed", async () => {
    const seat = world[platform].seat();
    await world.follow(seat, undefined, { name: "Mine" });
    const panel = await seat.click(await seat.command("following"), "Defaults");
    expect((await seat.click(panel, "Look")).form).not.toHaveProperty("name");
    const refused = await seat.submit(await seat.click(panel, "Content"), { color: "plaid", image: "no" });
    const changed = await seat.submit(await seat.click(refused, "Correct it"), { color: "F80" });
    expect((await seat.click(changed, /^Apply/)).text).toContain("Changed 1 feed: no pictures · the color #ff8800.");
    expect(await optionsIn(seat)).toEqual([{ name: "Mine", image: "no", color: "#ff8800" }]);
  });

  it("changes all follows with one notice, and gives each its own values back", async () => {
    const seat = world[platform].seat();
    for (const style of ["link", "card", "compact"]) await world.follow(seat, undefined, { style, buttons: "no" });
    const before = await optionsIn(seat);
    const done = await seat.command("feedkeep edit-all", { style: "compact", buttons: "none" });
    expect(await optionsIn(seat)).toEqual(Array(3).fill({ style: "compact" }));
    expect((await seat.click(done, "Undo")).text).toContain("Restored the earlier options of 3 feeds.");
    expect(await optionsIn(seat)).toEqual(before);
    await posted(seat, { word: "undid their change to 3 feeds" });
    expect(postsWith(seat, { word: "changed 3 feeds here" })).toHaveLength(1);
  });

  it("checks permission on the channel at each step", async () => {
    const seat = world[platform].seat();
    await world.follow(seat);
    await seat.command("feedkeep defaults", { style: "link" });
    const done = await seat.command("feedkeep edit-all", { style: "compact" });
    const undoId = /edit-all-undo:[\w-]+/.exec(JSON.stringify(done.raw))![0];
    const elsewhere = world[platform].seat({ account: seat.account });
    world[platform].limit(seat.account, seat.channel, "nothing");
    for (const id of [`defaults-apply:${seat.channel.id}:0:`, `defaults:${seat.channel.id}:0:`, undoId]) {
      expect((await elsewhere.press(id)).text).toMatch(/Manage Channels|Only members/);
    }
    expect(await optionsIn(seat)).toEqual([{ style: "compact" }]);
  });
});

it("gives nobody pings through the defaults that they could not set", async () => {
  const seat = world.discord.seat();
  const role = world.discord.addRole("staff", { mentionable: false });
  const mentions = [{ kind: "role" as const, id: role.id, name: "staff" }];
  await world.bot.core.store.write((db) => changeDefaults(db, seat.channel, { mentions, style: "link" }));
  const directory = { findMentions: async () => ({ kind: "refused", reason: "You may not." }) };
  const { options, notes } = await startingOptions(world.bot.core.store.db, { directory } as never, seat.channel);
  expect(options).toEqual({ style: "link" });
  expect(notes.at(-1)).toMatchObject({ text: "The default pings are left out. You may not." });
});

it("refuses one name for all follows", () => {
  expect(() => readTyped(catalog.commands, "feedkeep", "edit-all name:Same")).toThrow(
    expect.objectContaining({ paragraphs: expect.arrayContaining([expect.stringContaining("no option “name”")]) }),
  );
});

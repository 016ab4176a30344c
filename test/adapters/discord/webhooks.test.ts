import { afterAll, describe, expect, it } from "vitest";
import type { Outgoing } from "../../../src/chat/platform.ts";
import type { ChannelRef } from "../../../src/chat/refs.ts";
import { startFakeDiscord } from "../../fakes/discord/index.ts";
import { until } from "../../until.ts";
import { buttons, idOf, outgoing } from "../scripted-bot.ts";
import { adapterFor } from "./setup.ts";

const fake = await startFakeDiscord();
afterAll(async () => {
  await fake.close();
  expect(fake.violations).toEqual([]);
});

const SENDER = { name: "Field Notes", icon: "https://notes.example/icon.png" };
const named = (text: string, more: Partial<Outgoing> = {}) =>
  outgoing([{ kind: "text", text }, buttons(text)], { sender: SENDER, ...more });
const posts = (channel: ChannelRef) => fake.seat({ channel }).posts();
const names = (channel: ChannelRef) => posts(channel).map(({ sender }) => sender?.name ?? "bot");
const requests = (line: string) => fake.requests.filter((each) => each.startsWith(line)).length;
const newChannel = () => fake.seat().channel;
/** An adapter that remembers nothing, as after a restart. */
const fresh = () => adapterFor(fake).sender;
const unconfirmed = (sent: Outgoing) => ({ outgoing: sent, since: Date.now(), after: null });
const check = (channel: ChannelRef, name = SENDER.name, platform = adapterFor(fake)) =>
  platform.directory({ ...channel, id: "" }).checkCustomSender(channel, { name, publish: true });

describe.concurrent("posting through a webhook", () => {
  it.each([
    ["channel", newChannel],
    ["thread", () => fake.addThread(newChannel())],
    ["forum", () => fake.addForum({ tags: ["news"], requireTag: true })],
  ])("sends, finds, edits and removes in a %s, each after a restart", async (_, make) => {
    const channel = make();
    const [other, sent] = [named("other"), named("wanted")];
    await fresh().send(channel, other);
    const messageId = idOf(await fresh().send(channel, sent));
    expect(posts(channel)[1]).toMatchObject({ id: messageId, sender: SENDER, buttons: ["wanted"] });
    expect(await fresh().find(channel, unconfirmed(sent))).toEqual({ kind: "found", messageId });
    expect(await fresh().find(channel, unconfirmed(named("never")))).toEqual({ kind: "absent" });
    if (posts(channel)[1]!.raw.channel_id !== channel.id) fake.archiveThread({ ...channel, id: messageId });
    expect(await fresh().edit(channel, messageId, named("edited"))).toEqual({ kind: "done" });
    expect(posts(channel)[1]).toMatchObject({ text: "edited", sender: SENDER });
    expect(await fresh().remove(channel, messageId)).toEqual({ kind: "done" });
    expect(posts(channel)).toHaveLength(1);
  });

  it("edits messages from before and after the option was switched", async () => {
    const [channel, sender] = [newChannel(), fresh()];
    const ids = [idOf(await sender.send(channel, outgoing("a"))), idOf(await sender.send(channel, named("b")))];
    await sender.edit(channel, ids[0]!, named("c"));
    await sender.edit(channel, ids[1]!, outgoing("d"));
    expect([posts(channel).map(({ text }) => text), names(channel)]).toEqual([
      ["c", "d"],
      ["bot", SENDER.name],
    ]);
  });

  it.each(["deleted", "moved"])("goes on in the right channel after its webhook is %s", async (how) => {
    const [channel, elsewhere, sender] = [newChannel(), newChannel(), fresh()];
    const spoil = () => {
      const webhook = fake.webhooks.in(channel)[0]!;
      if (how === "moved") fake.webhooks.move(webhook, elsewhere);
      else fake.webhooks.delete(webhook);
    };
    const first = named("first");
    const messageId = idOf(await sender.send(channel, first));
    spoil();
    for (const via of [sender, sender, fresh()]) {
      expect(await via.find(channel, unconfirmed(first))).toEqual({ kind: "found", messageId });
      const refusal = await via.edit(channel, messageId, named("edited"));
      expect(refusal).toEqual({ kind: "refused", reason: expect.stringContaining("deleted or moved") });
    }
    await sender.send(channel, named("second"));
    expect(fake.attempts(elsewhere)).toEqual([]);

    fake.webhooks.afterListing(channel, spoil);
    await sender.send(channel, named("third"));
    await sender.send(channel, named("fourth"));
    expect([names(channel), posts(elsewhere)]).toEqual([[SENDER.name, SENDER.name, "bot", SENDER.name], []]);
  });

  it("keeps one webhook when two processes create one at once, and uses nobody else's", async () => {
    const channel = newChannel();
    fake.webhooks.add(channel);
    await Promise.all([fresh(), fresh(), fresh()].map((sender, n) => sender.send(channel, named(`post ${n}`))));
    expect([names(channel), fake.webhooks.in(channel).length]).toEqual([Array(3).fill(SENDER.name), 2]);
  });

  it.each([
    ["Manage Webhooks", 0, (channel: ChannelRef) => fake.permit("bot", channel, { deny: ["manageWebhooks"] })],
    ["Read Message History", 0, (channel: ChannelRef) => fake.permit("bot", channel, { deny: ["history"] })],
    ["as many webhooks", 0, (channel: ChannelRef) => Array.from({ length: 15 }, () => fake.webhooks.add(channel))],
    ["as many webhooks", 1, (channel: ChannelRef) => fake.webhooks.refuse(channel, 30058)],
    ["two-factor", 1, (channel: ChannelRef) => fake.webhooks.refuse(channel, 60003)],
  ])("posts as the bot and names “%s”, after %i refused requests", async (remedy, refused, hinder) => {
    const [channel, platform] = [newChannel(), adapterFor(fake)];
    hinder(channel);
    for (const text of ["a", "b", "c"]) await platform.sender.send(channel, named(text));
    expect(names(channel)).toEqual(["bot", "bot", "bot"]);
    expect(requests(`POST /channels/${channel.id}/webhooks`)).toBe(refused);
    expect(await check(channel, SENDER.name, platform)).toContain(remedy);
  });

  it("posts as the bot in a DM", async () => {
    const { channel } = fake.seat({ channel: "direct" });
    expect(await fresh().send(channel, named("a"))).toMatchObject({ kind: "sent" });
    expect(await check(channel)).toContain("direct message");
  });

  it.each([
    ["Discord Blog", 0],
    ["Bonnie & CLYDE", 0],
    ["everyone", 0],
    ["The Blogosphere", 1],
  ])("posts as the bot in place of “%s”, after %i refused requests", async (name, refused) => {
    const [channel, platform] = [newChannel(), adapterFor(fake)];
    for (const text of ["a", "b"]) await platform.sender.send(channel, named(text, { sender: { name, icon: null } }));
    expect([names(channel), fake.attempts(channel).length]).toEqual([["bot", "bot"], 2 + refused]);
    expect(await check(channel, name, platform)).toContain("refuses this name");
  });

  it("cuts a long name, and drops an icon that Discord would refuse", async () => {
    const channel = newChannel();
    await fresh().send(channel, named("a", { sender: { name: "👩‍👩‍👧".repeat(30), icon: "http://wiki/favicon.ico" } }));
    expect(posts(channel)[0]!.sender).toEqual({ name: expect.stringMatching(/…$/), icon: null });
  });

  it("finishes a search that the webhook's rate limit keeps interrupting", async () => {
    const [channel, sender, last] = [newChannel(), fresh(), named("last")];
    for (let n = 0; n < 6; n++) await sender.send(channel, named(`post ${n}`));
    const messageId = idOf(await sender.send(channel, last));
    fake.webhooks.limit(channel, 2);
    const search = () => sender.find(channel, unconfirmed(last));
    expect(await search()).toMatchObject({ kind: "retry", global: false });
    const result = await until("the search to end", () => search().then((each) => each.kind !== "retry" && each));
    expect(result).toEqual({ kind: "found", messageId });
  });

  it("does not take a void webhook token for the bot's own", async () => {
    const [channel, sender] = [newChannel(), fresh()];
    await sender.send(channel, named("a"));
    fake.webhooks.afterListing(channel, () => Object.assign(fake.webhooks.in(channel)[0]!, { token: "hook-new" }));
    for (const text of ["b", "c"]) await sender.send(channel, named(text));
    expect(names(channel)).toEqual([SENDER.name, "bot", SENDER.name]);
  });

  it("publishes once it has Manage Messages, and asks for that until then", async () => {
    const channel = fake.addAnnouncementChannel();
    const id = idOf(await fresh().send(channel, named("a")));
    expect(await check(channel)).toContain("Manage Messages");
    expect(await fresh().publish(channel, id)).toEqual({ kind: "forbidden", reason: await check(channel) });
    fake.permit("bot", channel, { allow: ["manageMessages"] });
    await fresh().publish(channel, id);
    expect([fake.published(channel), await check(channel)]).toEqual([[id], null]);
  });
});

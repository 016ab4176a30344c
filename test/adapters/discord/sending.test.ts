import { describe, expect, it } from "vitest";
import { inviteLink } from "../../../adapters/discord/setup.ts";
import type { Card } from "../../../src/chat/message.ts";
import { Bit } from "../../fakes/discord/world.ts";
import { until } from "../../until.ts";
import { buttons, idOf, outgoing } from "../scripted-bot.ts";
import { adapterFor, startConnectedAdapter } from "./setup.ts";

const { fake, bot, platform } = await startConnectedAdapter();
const done = { kind: "done" };
const card: Card = {
  kind: "card",
  ...{ feed: "Wiki", feedUrl: "http://wiki/", title: "A page", url: "http://wiki:8080/1", image: "http://wiki/1.png" },
  ...{ summary: null, author: null, at: null, audio: null },
};
const noEmbeds = { kind: "forbidden", reason: expect.stringContaining("Give it Embed Links") };

describe.concurrent.each([
  ["with the gateway", platform.sender],
  ["without the gateway", adapterFor(fake).sender],
])("Discord's kinds of channel, %s", (_, sender) => {
  it("opens a thread for each forum post, tagged from its categories", async () => {
    const forum = fake.addForum({ tags: ["Café", "Open Source", "Other"], moderatedTags: ["Staff"] });
    const post = outgoing("Hello", {
      title: "A long\ntitle ".repeat(20),
      categories: ["cafe", "open-source", "staff"],
    });
    const id = idOf(await sender.send(forum, post));
    expect(fake.forumPosts(forum)).toMatchObject([
      { channel: { id }, name: expect.stringMatching(/^A long title .*…$/), tags: ["Café", "Open Source"] },
    ]);
  });

  it("gives a forum that requires a tag its first, and explains when it may use none", async () => {
    const forum = fake.addForum({ tags: ["News", "Other"], moderatedTags: ["Staff"], requireTag: true });
    idOf(await sender.send(forum, outgoing("Hello")));
    expect(fake.forumPosts(forum)[0]!.tags).toEqual(["News"]);
    const strict = fake.addForum({ moderatedTags: ["Staff"], requireTag: true });
    expect(await sender.send(strict, outgoing("Hello"))).toEqual({
      kind: "forbidden",
      reason: expect.stringContaining("Add a tag"),
    });
  });

  it("finds an unconfirmed forum post, open or archived, and not another of the same title", async () => {
    const forum = fake.addForum();
    const unconfirmed = { outgoing: outgoing("Second"), since: Date.now(), after: null };
    idOf(await sender.send(forum, outgoing("First")));
    expect(await sender.find(forum, unconfirmed)).toEqual({ kind: "absent" });
    fake.failSends(forum, "stored-500");
    expect(await sender.send(forum, unconfirmed.outgoing)).toMatchObject({ kind: "unknown" });
    const thread = fake.forumPosts(forum)[1]!.channel;
    expect(await sender.find(forum, unconfirmed)).toEqual({ kind: "found", messageId: thread.id });
    fake.archiveThread(thread);
    expect(await sender.find(forum, unconfirmed)).toEqual({ kind: "found", messageId: thread.id });
  });

  it("edits an archived forum post, and does not take a deleted one for a deleted forum", async () => {
    const seat = fake.seat({ channel: fake.addForum() });
    const id = idOf(await sender.send(seat.channel, outgoing("Typo")));
    fake.archiveThread({ ...seat.channel, id });
    expect(await sender.edit(seat.channel, id, outgoing("Mended"))).toEqual(done);
    expect(seat.posts()).toMatchObject([{ text: "Mended" }]);
    expect(await sender.remove(seat.channel, id)).toEqual(done);
    expect(seat.posts()).toEqual([]);
    fake.setChannel({ ...seat.channel, id }, "gone");
    expect(await sender.edit(seat.channel, id, outgoing("Late"))).toMatchObject({ kind: "refused" });
  });

  it("posts in an archived thread, but not in a locked one", async () => {
    const thread = fake.addThread(fake.seat().channel);
    fake.archiveThread(thread);
    expect(await sender.send(thread, outgoing("Hello"))).toMatchObject({ kind: "sent" });
    fake.setChannel(thread, "archived");
    expect(await sender.send(thread, outgoing("Hello"))).toEqual({
      kind: "forbidden",
      reason: expect.stringContaining("Unlock"),
    });
  });

  it("publishes an announcement once, and does not wait out the limit of ten an hour", async () => {
    const channel = fake.addAnnouncementChannel();
    const publishNew = async () => sender.publish(channel, idOf(await sender.send(channel, outgoing("News"))));
    for (let count = 0; count < 10; count++) expect(await publishNew()).toEqual(done);
    expect(await sender.publish(channel, fake.published(channel)[0]!)).toEqual(done);
    expect(await publishNew()).toMatchObject({ kind: "retry", afterMs: expect.closeTo(3_600_000, -4) });
    expect(fake.published(channel)).toHaveLength(10);
  });
});

describe.concurrent("without Embed Links", () => {
  const { sender } = adapterFor(fake);

  it("leaves no post that has lost its card, and sends it whole once it may", async () => {
    const [seat, post] = [fake.seat(), outgoing([card, buttons("save:1")])];
    fake.permit("bot", seat.channel, { deny: ["embed"] });
    for (const _ of [1, 2]) expect(await sender.send(seat.channel, post)).toEqual(noEmbeds);
    expect([seat.posts().length, fake.attempts(seat.channel).length]).toEqual([0, 1]);
    fake.permit("bot", seat.channel, {});
    expect(await sender.send(seat.channel, post)).toMatchObject({ kind: "retry" });
    fake.forgetNonces(seat.channel);
    idOf(await sender.send(seat.channel, post));
    expect(seat.posts()).toMatchObject([{ text: expect.stringContaining("A page") }]);
  });

  it("opens no forum post, and empties no post by editing it", async () => {
    const [seat, forum, post] = [fake.seat(), fake.addForum(), outgoing([card, buttons("save:1")])];
    const id = idOf(await sender.send(seat.channel, post));
    for (const channel of [seat.channel, forum]) fake.permit("bot", channel, { deny: ["embed"] });
    expect(await sender.edit(seat.channel, id, post)).toEqual(noEmbeds);
    expect(await sender.send(forum, post)).toEqual(noEmbeds);
    expect([seat.posts()[0]!.edits, fake.forumPosts(forum)]).toEqual([0, []]);
  });
});

describe.concurrent("sending to Discord", () => {
  it("links an intranet entry in its text, since an embed or a button takes no such address", async () => {
    const seat = fake.seat();
    const link = { kind: "link", label: "Open", url: card.url! } as const;
    idOf(await adapterFor(fake).sender.send(seat.channel, outgoing([card, { kind: "controls", controls: [link] }])));
    expect(seat.posts()).toMatchObject([{ text: "Wiki\nA page\nOpen the original (http://wiki:8080/1)", image: null }]);
  });

  it("posts once when a send is repeated within the nonce's window", async () => {
    const { sender } = adapterFor(fake);
    const [seat, post] = [fake.seat(), outgoing("Once")];
    fake.failSends(seat.channel, "stored-close");
    await sender.send(seat.channel, post);
    expect([idOf(await sender.send(seat.channel, post))]).toEqual(seat.posts().map(({ id }) => id));
  });

  it("finds its own message behind pages of other people's, some with the same words", async () => {
    const { sender } = adapterFor(fake);
    const seat = fake.seat();
    const unconfirmed = { outgoing: outgoing("Echo"), since: Date.now(), after: null };
    for (let count = 0; count < 250; count++) seat.write("Echo");
    expect(await sender.find(seat.channel, unconfirmed)).toEqual({ kind: "absent" });
    const messageId = idOf(await sender.send(seat.channel, unconfirmed.outgoing));
    expect(await sender.find(seat.channel, unconfirmed)).toEqual({ kind: "found", messageId });
    expect(await sender.find(seat.channel, { ...unconfirmed, since: Date.now() + 3_600_000 })).toEqual({
      kind: "absent",
    });
  });

  it("tells posts with the same words apart by their buttons", async () => {
    const { sender } = adapterFor(fake);
    const { channel } = fake.seat();
    const [first, second] = ["save:1", "save:2"].map((id) => outgoing([{ kind: "text", text: "Same" }, buttons(id)]));
    idOf(await sender.send(channel, first!));
    expect(await sender.find(channel, { outgoing: second!, since: Date.now(), after: null })).toEqual({
      kind: "absent",
    });
  });

  it.each([
    ["gone", 404, [10003, 10004]],
    ["forbidden", 403, [50001, 50013, 50007, 50278, 160005, 123456]],
    ["forbidden", 400, [50083, 40058, 50008, 50024, 40067]],
    ["refused", 400, [50035, 50006, 200000, 200001, 240000]],
    ["retry", 400, [40003, 20016, 20028]],
    ["offline", 403, [40001, 50014, 40004, 40333, 0]],
  ])("reports as %s the HTTP %i errors %j", async (kind, status, codes) => {
    const { sender } = adapterFor(fake);
    const { channel } = fake.seat();
    fake.failSends(channel, ...codes.map((code) => ({ status, code })));
    for (const code of codes)
      expect(await sender.send(channel, outgoing("Hello")), String(code)).toMatchObject({ kind });
  });

  it("holds back every channel during a global rate limit", async () => {
    const { sender } = adapterFor(fake);
    const { channel } = fake.seat();
    fake.failSends(channel, "global-rate-limit");
    expect(await sender.send(channel, outgoing("Hello"))).toMatchObject({ kind: "retry", global: true });
  });

  it("makes no more requests once the token is rejected", async () => {
    const { sender } = adapterFor(fake, { token: "wrong" });
    const { channel } = fake.seat();
    for (let count = 0; count < 3; count++)
      expect(await sender.send(channel, outgoing("Hello"))).toMatchObject({ kind: "offline" });
    expect(fake.requests.filter((line) => line.includes(channel.id))).toHaveLength(1);
  });

  it("tells a hidden channel from a server that removed the bot", async () => {
    const { sender } = adapterFor(fake);
    const { channel } = fake.seat({ elsewhere: true });
    fake.permit("bot", channel, { deny: ["view"] });
    expect(await sender.send(channel, outgoing("Hello"))).toEqual({
      kind: "forbidden",
      reason: expect.stringContaining("View Channel"),
    });
    fake.removeBot(channel.server, { quietly: true });
    expect(await sender.send(channel, outgoing("Hello"))).toEqual({
      kind: "gone",
      reason: expect.stringContaining("Invite it"),
    });
  });

  it("reports a reaction to a forum post as one in the forum", async () => {
    const seat = fake.seat({ channel: fake.addForum() });
    const messageId = idOf(await adapterFor(fake).sender.send(seat.channel, outgoing("Hello")));
    await seat.react(seat.posts()[0]!);
    const reaction = await until("the reaction", () => bot.events.find(({ kind }) => kind === "reaction"));
    expect(reaction).toMatchObject({ channel: seat.channel, messageId, emoji: "bookmark" });
  });
});

describe("a voice channel", () => {
  it("needs Connect, and stays open if that is taken away", async () => {
    const voice = fake.addVoiceChannel();
    const adapter = adapterFor(fake);
    fake.permit("bot", voice, { deny: ["connect"] });
    expect(await adapter.directory(fake.seat().account).prepare(voice)).toEqual({
      kind: "refused",
      reason: expect.stringContaining("Give it Connect"),
    });
    const unconfirmed = { outgoing: outgoing("Hello"), since: Date.now(), after: null };
    expect(await adapter.sender.find(voice, unconfirmed)).toEqual({ kind: "absent" });
    expect(BigInt(new URL(inviteLink("1")).searchParams.get("permissions")!) & Bit.connect).toBe(Bit.connect);
  });
});

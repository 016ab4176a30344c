// What every adapter promises the rest of the program, through its real SDK.
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { createDiscord } from "../../adapters/discord/platform.ts";
import { createSlack } from "../../adapters/slack/platform.ts";
import type { Form } from "../../src/chat/form.ts";
import { type Block, type Card, say } from "../../src/chat/message.ts";
import type { Platform } from "../../src/chat/platform.ts";
import type { FakeChat, Seat } from "../fakes/chat.ts";
import { startFakeDiscord } from "../fakes/discord/index.ts";
import { startFakeSlack } from "../fakes/slack/index.ts";
import { until } from "../until.ts";
import { buttons, idOf, outgoing as plainOutgoing, ScriptedBot, silent } from "./scripted-bot.ts";
import { options as slackOptions } from "./slack/script.ts";

interface Adapter {
  name: string;
  startFake(): Promise<FakeChat>;
  create(env: Record<string, string>, timeoutMs?: number): Platform;
  tokenSetting: string;
}

const ADAPTERS: Adapter[] = [
  {
    name: "Discord",
    startFake: startFakeDiscord,
    create: (env, timeoutMs) =>
      createDiscord({ token: env.DISCORD_TOKEN!, apiUrl: env.DISCORD_API_URL, timeoutMs, log: silent }),
    tokenSetting: "DISCORD_TOKEN",
  },
  {
    name: "Slack",
    startFake: () => startFakeSlack({ catalog: new ScriptedBot() }),
    create: (env, timeoutMs) =>
      createSlack({
        botToken: env.SLACK_BOT_TOKEN!,
        appToken: env.SLACK_APP_TOKEN!,
        apiUrl: env.SLACK_API_URL,
        ...slackOptions,
        timeoutMs,
      }),
    tokenSetting: "SLACK_BOT_TOKEN",
  },
];

const CARD: Card = {
  kind: "card",
  feed: "Field Notes",
  feedUrl: "https://notes.example/",
  title: "A walk in the rain",
  url: "https://notes.example/rain",
  summary: "It rained, and we walked.",
  author: "Ada",
  at: Date.UTC(2026, 0, 2),
  image: "https://notes.example/rain.png",
  audio: null,
};

const HOSTILE = [
  "**bold** _slanted_ ~~struck~~ ||hidden|| `code` back\\slash",
  "[click](https://evil.example/a_b_c) <https://evil.example/x|click> &amp; <b>",
  "@everyone @here <!channel> <@123456789012345678> <@U123> <#123> <t:0:R> :smile:",
  "# heading\n> quote\n- item\n1. first\n-# small\n```fence```",
];

describe.each(ADAPTERS)("the $name adapter", ({ startFake, create, tokenSetting }) => {
  const bot = new ScriptedBot();
  let fake: FakeChat;
  let platform: Platform;

  beforeAll(async () => {
    fake = await startFake();
    platform = create(fake.env);
    void platform.listen(bot);
    await until("the connection", fake.connected);
  });

  afterAll(async () => {
    await platform.close();
    await fake.close();
    expect(fake.violations).toEqual([]);
  });

  /** A seat in a channel where the bot has made sure that it can post. */
  async function ready(): Promise<Seat> {
    const seat = fake.seat();
    expect(await platform.directory(seat.account).prepare(seat.channel)).toEqual({
      kind: "found",
      value: seat.channel,
    });
    return seat;
  }

  describe.concurrent.each([
    ["its own name", undefined],
    ["a feed's name", { name: "Field Notes", icon: "https://notes.example/icon.png" }],
  ])("sending under %s", (_, sender) => {
    const outgoing: typeof plainOutgoing = (content, more) => plainOutgoing(content, { sender, ...more });
    const send = async (seat: Seat, ...args: Parameters<typeof outgoing>) =>
      idOf(await platform.sender.send(seat.channel, outgoing(...args)));

    it("posts a card with its link, image and buttons", async () => {
      const seat = await ready();
      const id = await send(seat, [CARD, buttons("Save", "Tag")]);
      expect(seat.posts()).toMatchObject([{ id, buttons: ["Save", "Tag"], image: CARD.image, pings: [] }]);
      expect(seat.posts()[0]!.sender).toEqual(sender);
      for (const part of ["Field Notes", "A walk in the rain (https://notes.example/rain)", CARD.summary, "Ada"]) {
        expect(seat.posts()[0]!.text).toContain(part);
      }
    });

    it("links to the original of an entry that has no title", async () => {
      const seat = await ready();
      await send(seat, [{ ...CARD, title: null }]);
      expect(seat.posts()[0]!.text).toContain(CARD.url);
    });

    it.each(HOSTILE)("shows %j as it is and pings nobody", async (text) => {
      const seat = await ready();
      await send(seat, text);
      await send(seat, [{ ...CARD, summary: text }]);
      const shown = [...seat.posts(), await bot.present(seat, { kind: "text", text })];
      expect(shown).toMatchObject(Array(3).fill({ text: expect.stringContaining(text), pings: [] }));
    });

    it("pings only those whom it is told to", async () => {
      const seat = await ready();
      const [wanted, other] = ["news", "staff"].map((name) => ({
        kind: "role" as const,
        id: fake.addRole(name).id,
        name,
      }));
      const text = [wanted!, other!].map((mention) => ({ kind: "mention" as const, mention }));
      await send(seat, [{ kind: "text", text }, CARD], { pings: [wanted!] });
      expect(seat.posts()[0]!.pings).toEqual([wanted!.id]);
    });

    it("does not let a text widen a ping of those who are here", async () => {
      const seat = await ready();
      const mention = { kind: "here", id: "here", name: "here" } as const;
      const text = [{ kind: "mention", mention } as const, " @", "everyone https://a.example/@everyone <!channel>"];
      await send(seat, [{ kind: "text", text }], { pings: [mention] });
      expect(seat.posts()[0]!.pings).toEqual(["here"]);
    });

    it("cuts what is too long and drops addresses that would be refused", async () => {
      const seat = await ready();
      const long = "👩‍👩‍👧*_".repeat(2000);
      const card = {
        ...CARD,
        feed: long,
        title: long,
        summary: long,
        author: long,
        url: "javascript:alert(1)",
        image: `https://a.example/${"x".repeat(4000)}`,
      };
      const controls: Block = { kind: "controls", controls: [{ kind: "button", id: "a", label: long }] };
      await send(seat, [{ kind: "text", text: long }, card, controls]);
      const reply = await bot.present(seat, { kind: "code", text: long }, card, controls);
      expect([...seat.posts(), reply]).toMatchObject(
        Array(2).fill({ image: null, buttons: [expect.stringMatching(/…$/)] }),
      );
      expect(seat.posts()[0]!.text).not.toContain("javascript:");
    });

    it("posts a long list whole, with its ping and its menu", async () => {
      const seat = await ready();
      const mention = { kind: "person", id: seat.account.id, name: "me" } as const;
      const names = Array.from({ length: 25 }, (_, n) => `Entry ${n} of a digest with titles of a fair length`);
      const items = names.map((text, n) => [
        { kind: "link" as const, text, url: `https://notes.example/2026/01/entry-number-${n}` },
      ]);
      const choices = names.map((label, n) => ({ label, value: String(n) }));
      await send(
        seat,
        [
          { kind: "text", text: [{ kind: "mention", mention }] },
          { kind: "list", items },
          { kind: "controls", controls: [{ kind: "menu", id: "pick", placeholder: "Save one", choices }] },
        ],
        { pings: [mention] },
      );
      expect(seat.posts()).toMatchObject([
        { text: expect.stringContaining("entry-number-24)"), choices: names, pings: [mention.id] },
      ]);
    });

    it.each([
      ["rate-limit", "retry", 0],
      ["refuse", "refused", 0],
      ["500", "unknown", 0],
      ["stored-500", "unknown", 1],
      ["stored-reset", "unknown", 1],
      ["stored-close", "unknown", 1],
      ["stored-hang", "unknown", 1],
    ] as const)("tries once on %s, reports %s, and then finds what landed", async (fault, kind, landed) => {
      const seat = await ready();
      const unconfirmed = { outgoing: outgoing("In doubt"), since: Date.now(), after: null };
      fake.failSends(seat.channel, fault);
      const { sender } = fault === "stored-hang" ? create(fake.env, 3000) : platform;
      expect(await sender.send(seat.channel, unconfirmed.outgoing)).toMatchObject({ kind });
      expect(fake.attempts(seat.channel)).toHaveLength(1);
      expect(seat.posts()).toHaveLength(landed);
      expect(await platform.sender.find(seat.channel, unconfirmed)).toEqual(
        landed ? { kind: "found", messageId: seat.posts()[0]!.id } : { kind: "absent" },
      );
    });

    it.each([
      ["forbidden", "forbidden"],
      ["archived", "forbidden"],
      ["gone", "gone"],
    ] as const)("reports a channel that is %s as %s", async (state, kind) => {
      const seat = await ready();
      fake.setChannel(seat.channel, state, { quietly: true });
      // A webhook posts whatever the bot may do, so that adapter must look the channel up, as one without events does.
      const via = sender ? create(fake.env) : platform;
      expect(await via.sender.send(seat.channel, outgoing("Hello"))).toEqual({
        kind,
        reason: expect.stringMatching(/\.$/),
      });
    });

    it("never takes an earlier message with the same words for the unconfirmed one", async () => {
      const seat = await ready();
      const after = await send(seat, "Service restored");
      const unconfirmed = { outgoing: outgoing("Service restored"), since: Date.now(), after };
      expect(await platform.sender.find(seat.channel, unconfirmed)).toEqual({ kind: "absent" });
    });

    it("finds a message although our clock is a minute ahead", async () => {
      const seat = await ready();
      const unconfirmed = { outgoing: outgoing([CARD, buttons("save:1")]), since: Date.now() + 60_000, after: null };
      const messageId = idOf(await platform.sender.send(seat.channel, unconfirmed.outgoing));
      expect(await platform.sender.find(seat.channel, unconfirmed)).toEqual({ kind: "found", messageId });
    });

    it("calls a message absent where it may not read history", async () => {
      const seat = await ready();
      const unconfirmed = { outgoing: outgoing("Unseen"), since: Date.now(), after: null };
      idOf(await platform.sender.send(seat.channel, unconfirmed.outgoing));
      fake.setChannel(seat.channel, "no-history");
      expect(await platform.sender.find(seat.channel, unconfirmed)).toEqual({ kind: "absent" });
    });

    it("edits a post without pinging, and refuses once it is removed", async () => {
      const seat = await ready();
      const id = await send(seat, [CARD, buttons("Save")]);
      const mention = { kind: "person", id: seat.account.id, name: "me" } as const;
      const corrected = outgoing(
        [
          { kind: "text", text: [{ kind: "mention", mention }] },
          { ...CARD, title: "Corrected" },
        ],
        { pings: [mention] },
      );
      expect(await platform.sender.edit(seat.channel, id, corrected)).toEqual({ kind: "done" });
      expect(seat.posts()).toMatchObject([
        { id, edits: 1, pings: [], buttons: [], text: expect.stringContaining("Corrected") },
      ]);
      expect(await platform.sender.remove(seat.channel, id)).toEqual({ kind: "done" });
      expect(seat.posts()).toEqual([]);
      expect(await platform.sender.edit(seat.channel, id, corrected)).toMatchObject({ kind: "refused" });
    });

    it("opens a thread under a post however often it is asked, and publishes nothing in a plain channel", async () => {
      const seat = await ready();
      const id = await send(seat, "Discuss");
      const open = () => platform.sender.openThread(seat.channel, id, "A title ".repeat(50));
      const outcomes = [await open(), await open(), await platform.sender.publish(seat.channel, id)];
      expect(outcomes).toEqual(Array(3).fill({ kind: "done" }));
      expect(seat.posts()).toMatchObject([{ id, thread: true }]);
    });

    it("tells one person something that the channel does not see", async () => {
      const seat = await ready();
      expect(await platform.sender.sendPrivate(seat.account, say("Just for you"), seat.channel)).toEqual({
        kind: "done",
      });
      expect(seat.told()).toMatchObject([{ text: "Just for you" }]);
      expect(seat.posts()).toEqual([]);
    });
  });

  const sendPlain = async (seat: Seat, ...args: Parameters<typeof plainOutgoing>) =>
    idOf(await platform.sender.send(seat.channel, plainOutgoing(...args)));

  describe.concurrent("answering", () => {
    it("answers a command privately, with rows between its texts", async () => {
      const seat = await ready();
      const reply = await bot.present(
        seat,
        { kind: "text", text: "One" },
        buttons("a"),
        { kind: "text", text: "Two" },
        buttons("b"),
      );
      expect(reply).toMatchObject({ text: "One\nTwo", buttons: ["a", "b"] });
      expect(bot.asked(seat)).toMatchObject([{ caller: { account: seat.account, channel: seat.channel } }]);
      expect(seat.posts()).toEqual([]);
    });

    it("shows every control of the fullest private message", async () => {
      const seat = await ready();
      const blocks = Array.from({ length: 10 }, (_, n): Block[] => [
        { kind: "divider" },
        { kind: "text", text: `Item ${n}` },
        buttons(`a${n}`, `b${n}`),
      ]);
      expect((await bot.present(seat, ...blocks.flat())).buttons).toHaveLength(20);
    });

    it("replaces the private message that a control is on", async () => {
      const seat = await ready();
      const menu = {
        kind: "menu" as const,
        id: "pick",
        placeholder: "Pick",
        choices: [{ label: "Second", value: "2" }],
      };
      const panel = await bot.present(seat, { kind: "controls", controls: [menu] });
      bot.script(seat, { kind: "update", message: say("Page two") });
      expect(await seat.choose(panel, "Second")).toMatchObject({ id: panel.id, text: "Page two", choices: [] });
      expect(bot.asked(seat)[1]!.input).toEqual({ kind: "control", id: "pick", value: "2" });
    });

    it("leaves a private message standing when the reply is a new one", async () => {
      const seat = await ready();
      const panel = await bot.present(seat, buttons("read"));
      bot.script(seat, { kind: "message", message: say("The article") });
      const reply = await seat.click(panel, "read");
      expect(reply.text).toBe("The article");
      expect(reply.id).not.toBe(panel.id);
    });

    it("never lets a reply change a post", async () => {
      const seat = await ready();
      await sendPlain(seat, [CARD, buttons("Save")]);
      const before = structuredClone(seat.posts());
      bot.script(seat, { kind: "update", message: say("Saved") });
      expect((await seat.click(before[0]!, "Save")).text).toBe("Saved");
      expect(seat.posts()).toEqual(before);
    });

    it("opens a form with its present values and passes on what is submitted", async () => {
      const seat = await ready();
      const choices = ["a", "b", "c"].map((value) => ({ label: value.toUpperCase(), value }));
      const form: Form = {
        id: "options:7",
        title: "Options",
        submit: "Save",
        fields: [
          { kind: "text", name: "tags", label: "Tags", hint: "By commas", value: "old" },
          { kind: "choice", name: "style", label: "Style", choices, value: "b", required: true },
          { kind: "channel", name: "to", label: "Channel" },
          { kind: "person", name: "whom", label: "Person" },
        ],
      };
      await sendPlain(seat, [CARD, buttons("open")]);
      bot.script(seat, (input) =>
        input.kind === "form" ? { kind: "update", message: say("Changed") } : { kind: "form", form },
      );
      const shown = await seat.click(seat.posts()[0]!, "open");
      expect(shown.form).toMatchObject({ tags: "old", style: "b" });
      expect((await seat.submit(shown, { tags: "", to: seat.channel.id })).text).toBe("Changed");
      const values = { tags: "", style: "b", to: seat.channel.id, whom: "" };
      expect(bot.asked(seat)[1]!.input).toEqual({ kind: "form", id: "options:7", values, files: {} });
      expect(seat.posts()[0]!.edits).toBe(0);
    });

    it("takes a file in a form and gives one in a reply", async () => {
      const seat = await ready();
      const panel = await bot.present(seat, buttons("open"));
      bot.script(seat, async (input) => {
        if (input.kind !== "form")
          return {
            kind: "form",
            form: {
              id: "import",
              title: "Import",
              submit: "Go",
              fields: [{ kind: "file", name: "file", label: "File" }],
            },
          };
        const content = new TextDecoder().decode(await input.files.file!.read());
        return { kind: "message", message: say("Here it is"), file: { name: input.files.file!.name, content } };
      });
      const file = { name: "feeds.opml", content: "<opml>é</opml>" };
      expect((await seat.submit(await seat.click(panel, "open"), { file })).file).toEqual(file);
    });

    it("passes on the links in a message that a shortcut is used on", async () => {
      const seat = await ready();
      await seat.shortcut("Save for later", "See https://a.example/one, or https://b.example/Two_(2) today");
      expect(bot.asked(seat)[0]!.input).toMatchObject({
        kind: "shortcut",
        id: "save-link",
        links: ["https://a.example/one", "https://b.example/Two_(2)"],
      });
    });

    it("reports a reaction and its removal", async () => {
      const seat = await ready();
      const messageId = await sendPlain(seat, "React to this");
      const reactions = () => bot.events.filter((event) => event.kind === "reaction" && event.messageId === messageId);
      await seat.react(seat.posts()[0]!, "star");
      await until("the reaction", () => reactions().length === 1);
      await seat.unreact(seat.posts()[0]!, "star");
      await until("its removal", () => reactions().length === 2);
      const { account, channel } = seat;
      expect(reactions()).toEqual(
        [true, false].map((added) => ({ kind: "reaction", account, channel, messageId, emoji: "star", added })),
      );
    });

    it("reports a deleted channel, and a channel that is open again", async () => {
      const [lost, restored] = [await ready(), await ready()];
      fake.setChannel(lost.channel, "gone");
      fake.setChannel(restored.channel, "archived", { quietly: true });
      fake.setChannel(restored.channel, "open");
      const about = ({ channel }: Seat) =>
        bot.events.findLast((event) => "channelId" in event && event.channelId === channel.id);
      expect(await until("the loss", () => about(lost))).toMatchObject({
        kind: "access-lost",
        server: lost.channel.server,
      });
      expect(await until("the return", () => about(restored))).toMatchObject({ kind: "access-restored" });
    });
  });

  describe.concurrent("looking things up", () => {
    it("knows what a person may do in a channel", async () => {
      const seat = await ready();
      const [viewer, outsider] = [fake.seat({ channel: seat.channel }), fake.seat({ channel: seat.channel })];
      fake.limit(viewer.account, seat.channel, "view");
      fake.limit(outsider.account, seat.channel, "nothing");
      // A new adapter, whose caches are empty.
      const rights = ({ account }: Seat, channel = seat.channel) => create(fake.env).directory(account).rights(channel);
      const none = { view: false, post: false, manage: false };
      expect(await rights(seat)).toEqual({ view: true, post: true, manage: true });
      expect(await rights(viewer)).toEqual({ ...none, view: true });
      expect(await rights(outsider)).toEqual(none);
      expect(await rights(seat, { ...seat.channel, server: fake.seat({ elsewhere: true }).channel.server })).toEqual(
        none,
      );
    });

    it("gives a person all rights in their own DM, and nobody else any", async () => {
      const seat = fake.seat({ channel: "direct" });
      const directory = platform.directory(seat.account);
      expect(await directory.directChannel()).toEqual({ kind: "found", value: seat.channel });
      expect(await directory.describe(seat.channel)).toMatchObject({ kind: "direct" });
      expect(await directory.rights(seat.channel)).toEqual({ view: true, post: true, manage: true });
      expect(await platform.directory(fake.seat().account).rights(seat.channel)).toMatchObject({ view: false });
    });

    it("finds channels and mentions as they are typed, and explains what it cannot find", async () => {
      const { account, channel } = await ready();
      const role = fake.addRole("readers");
      const directory = create(fake.env).directory(account);
      expect(await directory.findChannel(`<#${channel.id}>`, channel.server)).toEqual({
        kind: "found",
        value: channel,
      });
      expect(await directory.findChannel("not a channel", channel.server)).toMatchObject({ kind: "refused" });
      for (const typed of [role.typed, "@readers"]) {
        expect(await directory.findMentions(typed, channel)).toEqual({
          kind: "found",
          value: [{ kind: "role", id: role.id, name: "readers" }],
        });
      }
      expect(await directory.findMentions("@nobody", channel)).toEqual({
        kind: "refused",
        reason: expect.stringContaining("nobody"),
      });
      expect(await directory.isMember(channel.server)).toBe(true);
    });
  });

  describe.concurrent("connecting", () => {
    it("is offline during an outage, at the start or later, and comes back by itself", async ({ onTestFinished }) => {
      const own = await startFake();
      const seat = own.seat();
      const waiting = create(own.env);
      onTestFinished(() => waiting.close().then(own.close));
      await own.setDown(true);
      void waiting.listen(new ScriptedBot());
      expect(await waiting.sender.send(seat.channel, plainOutgoing("Early"))).toMatchObject({ kind: "offline" });
      for (let outages = 0; outages < 2; outages++) {
        await own.setDown(true);
        await own.setDown(false);
        await until("the connection", own.connected);
        expect((await seat.command("feedkeep help")).text).toBe("Done.");
      }
    });

    it("names the setting of a bad token, and sends nothing with it", async () => {
      const rejected = create({ ...fake.env, [tokenSetting]: `${fake.env[tokenSetting]}x` });
      await expect(rejected.listen(new ScriptedBot())).rejects.toThrow(tokenSetting);
      expect(await rejected.sender.send(fake.seat().channel, plainOutgoing("Hello"))).toEqual({
        kind: "offline",
        reason: expect.stringContaining(tokenSetting),
      });
      await rejected.close();
    });

    it("finishes the answers in flight before it closes", async ({ onTestFinished }) => {
      const own = await startFake();
      onTestFinished(own.close);
      const [leaving, slow, seat] = [create(own.env), new ScriptedBot(), own.seat()];
      const listening = leaving.listen(slow);
      await until("the connection", own.connected);
      slow.script(seat, async () => {
        void leaving.close();
        await leaving.sender.send(seat.channel, plainOutgoing("Some work"));
        return { kind: "message", message: say("Last words") };
      });
      expect((await seat.command("feedkeep help")).text).toBe("Last words");
      await listening;
      await until("the disconnection", () => !own.connected());
    });
  });
});

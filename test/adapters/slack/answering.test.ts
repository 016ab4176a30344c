import { afterAll, describe, expect, it } from "vitest";
import { createSlack } from "../../../adapters/slack/platform.ts";
import type { Input, Reply } from "../../../src/chat/bot.ts";
import type { Form } from "../../../src/chat/form.ts";
import { say } from "../../../src/chat/message.ts";
import { startFakeSlack } from "../../fakes/slack/index.ts";
import { until } from "../../until.ts";
import { outgoing, ScriptedBot } from "../scripted-bot.ts";
import { options, panel, reply } from "./script.ts";

const slack = await startFakeSlack({ catalog: new ScriptedBot(), commandPrefix: "fk-" });
const platform = createSlack({ ...options, ...slack.tokens, commandPrefix: "fk-" });
const bot = new ScriptedBot();
bot.home = async () => panel("Home");
void platform.listen(bot);

afterAll(async () => {
  await platform.close();
  await slack.close();
  expect(slack.violations).toEqual([]);
});

const form: Form = {
  id: "tags:1",
  title: "A title far too long for a Slack modal",
  submit: "Save",
  fields: [{ kind: "text", name: "tags", label: "Tags", value: "sql" }],
};

function asAsked(input: Input): Reply {
  if (input.kind === "form") return { kind: "update", message: panel(`Got ${input.values.tags}`) };
  if (input.kind !== "control" || input.id === "message") return reply(panel("New"));
  return input.id === "form" ? { kind: "form", form } : { kind: "update", message: panel("Updated") };
}

function panelSeat(seat = slack.seat()) {
  bot.script(seat, asAsked);
  return seat;
}

describe.concurrent("a slash command", () => {
  it.for([
    "example.com include:asp.net",
    'https://example.com/feed?a=1&b=2 include:"a < b, R&D, &lt;"',
    "address:ann@example.org",
    "mention:<@U123|ann> channel:<#C123|news>",
  ])("arrives as it was typed: %s", async (text) => {
    const seat = slack.seat();
    await seat.type(`/fk-follow ${text}`);
    expect(bot.asked(seat)[0]!.input).toEqual({ kind: "typed", name: "follow", text });
  });

  it("is answered with nothing but its reply, which names commands with the prefix", async () => {
    const seat = slack.seat();
    bot.script(seat, (_, { name }) => reply(say([`${name}: `, { kind: "command", name: "feedkeep help" }])));
    slack.setPerson(seat.account, { name: "Ann" });
    await seat.command("following");
    expect(seat.seen().map(({ text }) => text)).toEqual(["Ann: /fk-feedkeep help"]);
  });

  it("is answered in a private channel that the bot is not in", async () => {
    const seat = panelSeat(slack.seat({ channel: slack.addChannel({ private: true, botInside: false }) }));
    expect((await seat.click(await seat.command("following"), "update")).text).toBe("Updated");
  });

  it("is answered however often it reports progress", async () => {
    const seat = slack.seat();
    bot.script(seat, (_, { progress }) => {
      for (let done = 1; done <= 20; done++) progress(say(`${done} of 20`));
      return reply(say("Done"));
    });
    await seat.command("following");
    expect(seat.seen().map(({ text }) => text)).toEqual(["1 of 20\nStill working…", "Done"]);
  });

  it("is answered in a DM, whose buttons still update it, when Slack offers no other way", async () => {
    const seat = slack.seat({ channel: slack.addChannel({ private: true, botInside: false }) });
    bot.script(seat, (input) => {
      if (input.kind === "typed") slack.expire(seat.account);
      return asAsked(input);
    });
    const shown = await seat.command("following");
    expect(await seat.click(shown, "update")).toMatchObject({ id: shown.id, text: "Updated" });
  });

  it("sends a reply's file to the person's DM", async () => {
    const seat = slack.seat();
    const file = { name: "feeds.opml", content: "<opml>é</opml>" };
    bot.script(seat, () => ({ kind: "message", message: say("Exported"), file }));
    expect(await seat.command("feedkeep export")).toMatchObject({ file, text: expect.stringContaining("your DM") });
  });
});

describe.concurrent("a control", () => {
  it.for(["a channel", "a DM"])("never replaces a post in %s", async (place) => {
    const seat = panelSeat(slack.seat(place === "a DM" ? { channel: "direct" } : {}));
    await platform.sender.send(seat.channel, outgoing(panel("Post").blocks));
    expect((await seat.click(seat.posts()[0]!, "update")).text).toBe("Updated");
    expect((await seat.submit(await seat.click(seat.posts()[0]!, "form"), {})).text).toBe("Got sql");
    expect(seat.posts()).toMatchObject([{ text: "Post", edits: 0 }]);
  });

  it("has its form's reply replace the private message that it was on", async () => {
    const seat = panelSeat();
    const shown = await seat.command("following");
    const answer = await seat.submit(await seat.click(shown, "form"), { tags: "c#" });
    expect(answer).toMatchObject({ id: shown.id, text: "Got c#" });
  });

  it("has its form answered after the response address has expired", async () => {
    const seat = panelSeat();
    const opened = await seat.click(await seat.command("following"), "form");
    slack.expire(seat.account);
    expect((await seat.submit(opened, {})).text).toBe("Got sql");
  });

  it("says so when its form came too late to open", async () => {
    const seat = slack.seat();
    bot.script(seat, (input) => {
      slack.expire(seat.account);
      return asAsked(input);
    });
    expect((await seat.press("form")).text).toMatch(/did not open the form/);
  });

  it("is not answered when it is a link", async () => {
    const seat = slack.seat();
    const controls = [{ kind: "link" as const, label: "Open", url: "https://example.com/" }];
    bot.script(seat, () => reply({ blocks: [{ kind: "controls", controls }] }));
    await seat.click(await seat.command("following"), "Open");
    await seat.command("following");
    expect(seat.seen()).toHaveLength(2);
  });
});

describe("the Home tab", () => {
  it("is replaced by an update, also after a form", async () => {
    const seat = panelSeat();
    const home = await slack.home(seat);
    expect(await seat.click(home, "update")).toMatchObject({ id: home.id, text: "Updated" });
    expect(await seat.submit(await seat.click(home, "form"), {})).toMatchObject({ id: home.id, text: "Got sql" });
  });

  it("opens a message in a modal, whose controls work however deep they go", async () => {
    const seat = panelSeat();
    let modal = await seat.click(await slack.home(seat), "message");
    expect(modal.raw.type).toBe("modal");
    expect(await seat.submit(await seat.click(modal, "form"), {})).toMatchObject({ id: modal.id, text: "Got sql" });
    for (let depth = 0; depth < 4; depth++) modal = await seat.click(modal, "message");
    expect(await seat.click(modal, "update")).toMatchObject({ id: modal.id, text: "Updated" });
  });

  it("answers a form in the form's own place, or in the DM when that has closed", async () => {
    const seat = slack.seat({ channel: "direct" });
    bot.script(seat, async (input) => {
      if (input.kind !== "form") return asAsked(input);
      const { length } = slack.acknowledgements;
      if (input.values.tags === "slow") await until("the form to close", () => slack.acknowledgements.length > length);
      return reply(say("Shared"));
    });
    const home = await slack.home(seat);
    const opened = await seat.click(home, "form");
    expect(await seat.submit(opened, {})).toMatchObject({ id: opened.id, text: "Shared", raw: { type: "modal" } });
    await seat.submit(await seat.click(home, "form"), { tags: "slow" });
    expect(seat.seen()).toMatchObject([{ text: "Shared" }]);
  });

  it("counts as the person's DM with the bot", async () => {
    const seat = slack.seat({ channel: "direct" });
    bot.script(seat, (_, { channel }) => reply(say(channel.id)));
    expect((await seat.click(await slack.home(seat), "message")).text).toBe(seat.channel.id);
  });
});

describe.concurrent("a form", () => {
  it("brings back every kind of field", async () => {
    const seat = slack.seat();
    const choices = ["a", "b", "c"].map((value) => ({ value, label: value }));
    const fields: Form["fields"] = [
      { kind: "text", name: "blank", label: "Blank" },
      { kind: "choice", name: "one", label: "One", choices, value: "b" },
      { kind: "channel", name: "where", label: "Where" },
      { kind: "person", name: "who", label: "Who" },
      { kind: "file", name: "file", label: "File" },
    ];
    bot.script(seat, async (input) => {
      if (input.kind !== "form") return { kind: "form", form: { ...form, fields } };
      const file = Buffer.from(await input.files.file!.read()).toString();
      return reply(say(JSON.stringify({ ...input.values, file })));
    });
    const filled = { where: "C1", who: "U1", file: { name: "feeds.opml", content: "<opml/>" } };
    const answer = await seat.submit(await seat.command("following"), filled);
    expect(JSON.parse(answer.text)).toEqual({
      blank: "",
      one: "b",
      where: "C1",
      who: "U1",
      file: "<opml/>",
    });
  });
});

describe("the adapter", () => {
  const eventsOf = (id: string) => bot.events.filter((event) => JSON.stringify(event).includes(`"${id}"`));

  it("gives a shortcut the links of its message", async () => {
    const seat = slack.seat();
    await seat.shortcut("Save for later", "See https://example.com/?a=1&b=2 or example.org");
    expect(bot.asked(seat)[0]!.input).toMatchObject({ links: ["https://example.com/?a=1&b=2", "http://example.org"] });
  });

  it("apologises when Slack refuses an answer by every route", async () => {
    const seat = panelSeat();
    const home = await slack.home(seat);
    slack.failCalls("views.publish", "view_too_large");
    slack.failCalls("chat.postMessage", "msg_blocks_too_long");
    expect((await seat.click(home, "update")).text).toMatch(/would not show my answer/);
  });

  it("drops an event that is delivered again", async () => {
    const seat = slack.seat();
    await platform.sender.send(seat.channel, outgoing("Post"));
    await seat.react(seat.posts()[0]!, "star");
    await slack.redeliver();
    await seat.unreact(seat.posts()[0]!, "star");
    await until("the reaction to go", () => eventsOf(seat.account.id).some((event: any) => !event.added));
    expect(eventsOf(seat.account.id)).toMatchObject([{ emoji: "star", added: true }, { added: false }]);
  });

  it("asks to stay out of a public channel that removed the bot", async () => {
    const channel = slack.addChannel();
    await slack.setMember(channel, false);
    await until("the removal", () => eventsOf(channel.id).length === 1);
    expect(eventsOf(channel.id)).toMatchObject([{ kind: "access-lost", stayOut: true }]);
  });

  it("follows a channel through removal, invitation, unarchiving and a new id", async () => {
    const from = slack.addChannel({ private: true });
    await slack.setMember(from, false);
    await slack.setMember(from, true);
    slack.setChannel(from, "archived");
    slack.setChannel(from, "open");
    await until("the unarchiving", () => eventsOf(from.id).length === 3);
    const to = await slack.changeId(from);
    await until("the move", () => eventsOf(from.id).length === 4);
    expect(eventsOf(from.id)).toMatchObject([
      { kind: "access-lost", reason: expect.stringContaining("/invite") },
      { kind: "access-restored" },
      { kind: "access-restored" },
      { kind: "channel-moved", from, to },
    ]);
  });
});

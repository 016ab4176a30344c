import { afterAll, describe, expect, it } from "vitest";
import { createSlack } from "../../../adapters/slack/platform.ts";
import { say } from "../../../src/chat/message.ts";
import type { Seat } from "../../fakes/chat.ts";
import { startFakeSlack } from "../../fakes/slack/index.ts";
import { ScriptedBot } from "../scripted-bot.ts";
import { options, reply } from "./script.ts";

const slack = await startFakeSlack();
const platform = createSlack({ ...options, ...slack.tokens });
const strict = createSlack({ ...options, ...slack.tokens, adminsOnly: true });
const bot = new ScriptedBot();
void platform.listen(bot);

afterAll(async () => {
  await platform.close();
  await slack.close();
  expect(slack.violations).toEqual([]);
});

const ALL = { view: true, post: true, manage: true };
const NONE = { view: false, post: false, manage: false };
const as = (seat: Seat) => platform.directory(seat.account);
const refusal = (reason: RegExp) => ({ kind: "refused", reason: expect.stringMatching(reason) });

describe("rights", () => {
  it("come with membership, or only to admins where the setting says so", async () => {
    const member = slack.seat({ manage: false });
    const admin = slack.seat({ channel: member.channel });
    const direct = slack.seat({ account: member.account, channel: "direct" });
    expect(await as(member).rights(member.channel)).toEqual(ALL);
    expect(await strict.directory(member.account).rights(member.channel)).toEqual({ ...ALL, manage: false });
    expect(await strict.directory(member.account).rights(direct.channel)).toEqual(ALL);
    expect(await strict.directory(admin.account).rights(member.channel)).toEqual(ALL);
  });

  it("let a full member read a public channel from outside, but no guest and nobody of another workspace", async () => {
    const [member, guest] = [slack.seat(), slack.seat()];
    const channel = slack.addChannel();
    const stranger = slack.seat({ elsewhere: true, channel });
    slack.setPerson(guest.account, { guest: true });
    for (const { account } of [member, guest]) slack.limit(account, channel, "view");
    expect(await as(member).rights(channel)).toEqual({ ...NONE, view: true });
    expect(await as(guest).rights(channel)).toEqual(NONE);
    expect(await as(stranger).rights(channel)).toEqual(NONE);
    expect(await as(stranger).isMember(channel.server)).toBe(false);
  });

  it("do not reach another person's DM", async () => {
    expect(await as(slack.seat()).rights(slack.seat({ channel: "direct" }).channel)).toEqual(NONE);
  });

  it("are found for a person in many channels", async () => {
    const channels = Array.from({ length: 120 }, () => slack.addChannel({ private: true }));
    expect(await as(slack.seat()).rights(channels.at(-1)!)).toEqual(ALL);
  });

  it("and names cost no question for each channel or DM, of which Slack allows 50 a minute", async () => {
    const seat = slack.seat({ channel: "direct" });
    const [inside, outside, another] = [slack.addChannel(), slack.addChannel(), slack.seat({ channel: "direct" })];
    slack.limit(seat.account, outside, "view");
    const channels = [seat.channel, inside, outside, another.channel];
    const [directory, before] = [as(seat), slack.calls.length];
    expect(await Promise.all(channels.map(directory.rights))).toEqual([ALL, ALL, { ...NONE, view: true }, NONE]);
    expect(await directory.describe(outside)).toMatchObject({ name: expect.stringMatching(/^room/) });
    expect(slack.calls.slice(before)).not.toContain("conversations.info");
  });

  it("cost no look at the channel in which a command was typed", async () => {
    const seat = slack.seat();
    bot.script(seat, async (_, { directory, channel }) => reply(say(JSON.stringify(await directory.rights(channel)))));
    const before = slack.calls.length;
    expect(JSON.parse((await seat.command("following")).text)).toEqual(ALL);
    expect(slack.calls.slice(before).filter((method) => method.includes("conversations"))).toEqual([]);
  });
});

describe("preparing a channel", () => {
  it("joins a public one", async () => {
    const channel = slack.addChannel({ botInside: false });
    expect(await as(slack.seat()).prepare(channel)).toEqual({ kind: "found", value: channel });
    expect(slack.calls.at(-1)).toBe("conversations.join");
  });

  it("asks to be invited to a private one", async () => {
    const channel = slack.addChannel({ private: true, botInside: false });
    expect(await as(slack.seat()).prepare(channel)).toEqual(refusal(/\/invite @Feedkeep/));
  });

  it("refuses a DM between people, and a channel of another workspace", async () => {
    const [seat, stranger] = [slack.seat(), slack.seat({ elsewhere: true })];
    expect(await as(seat).prepare({ ...seat.channel, id: "D0PEOPLE" })).toEqual(refusal(/your DM with Feedkeep/));
    expect(await as(stranger).prepare(stranger.channel)).toEqual(refusal(/not installed/));
  });
});

describe("reading what was typed", () => {
  it("finds a channel by mention, id or name", async () => {
    const seat = slack.seat();
    const { id, server } = seat.channel;
    const { name } = (await as(seat).describe(seat.channel))!;
    for (const typed of [`<#${id}|${name}>`, `<#${id}>`, id, `#${name}`]) {
      expect(await as(seat).findChannel(typed, server)).toEqual({ kind: "found", value: seat.channel });
    }
    expect(await as(seat).findChannel("#nowhere", server)).toEqual(refusal(/#nowhere/));
  });

  it("finds mentions in Slack's markup and by name", async () => {
    const seat = slack.seat();
    const group = slack.addRole("ops");
    slack.setPerson(seat.account, { name: "Ann Lee" });
    const value = [
      { kind: "person", id: seat.account.id, name: "Ann Lee" },
      { kind: "role", id: group.id, name: "ops" },
      { kind: "here", id: "here", name: "here" },
    ];
    for (const typed of [`<@${seat.account.id}|ann> ${group.typed} <!here>`, "@ann lee, @Ops @here @ops"]) {
      expect(await as(seat).findMentions(typed, seat.channel)).toEqual({ kind: "found", value });
    }
    expect(await as(seat).findMentions("@nobody", seat.channel)).toEqual(refusal(/@nobody/));
  });

  it("lets no guest ping a whole channel", async () => {
    const seat = slack.seat();
    slack.setPerson(seat.account, { guest: true });
    expect(await as(seat).findMentions("<!channel>", seat.channel)).toEqual(refusal(/full member/));
  });

  it("knows a person's time zone", async () => {
    const seat = slack.seat();
    slack.setPerson(seat.account, { timeZone: "Asia/Tokyo" });
    expect(await as(seat).timeZone()).toBe("Asia/Tokyo");
  });
});

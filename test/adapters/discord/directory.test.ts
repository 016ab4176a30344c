import { describe, expect, it } from "vitest";
import type { Directory } from "../../../src/chat/directory.ts";
import type { Seat } from "../../fakes/chat.ts";
import { adapterFor, startConnectedAdapter } from "./setup.ts";

const { fake, bot } = await startConnectedAdapter();
const refused = (words: string) => ({ kind: "refused", reason: expect.stringContaining(words) });
const none = { view: false, post: false, manage: false };

async function inCommand(seat: Seat): Promise<Directory> {
  await seat.command("feedkeep help");
  return bot.asked(seat).at(-1)!.caller.directory;
}

describe.concurrent.each([
  ["during a command", inCommand],
  ["without the gateway", async (seat: Seat) => adapterFor(fake).directory(seat.account)],
])("Discord's directory, %s", (_, directoryOf) => {
  it("lets a member's overwrite beat that of everyone", async () => {
    const [seat, other, { channel }] = [fake.seat({ manage: false }), fake.seat(), fake.seat()];
    fake.permit({ id: channel.server }, channel, { deny: ["view"] });
    fake.permit("bot", channel, { allow: ["view"] });
    fake.permit(seat.account, channel, { allow: ["view"] });
    expect(await (await directoryOf(seat)).rights(channel)).toEqual({ view: true, post: true, manage: false });
    expect(await (await directoryOf(other)).rights(channel)).toEqual(none);
  });

  it("judges a thread by its parent, and a private one by its members too", async () => {
    const [seat, other] = [fake.seat(), fake.seat()];
    const open = fake.addThread(seat.channel);
    const closed = fake.addThread(seat.channel, { members: [seat.account] });
    fake.permit(other.account, seat.channel, { deny: ["sendInThreads"] });
    expect(await (await directoryOf(other)).rights(open)).toMatchObject({ view: true, post: false });
    expect(await (await directoryOf(other)).rights(closed)).toEqual(none);
    expect(await (await directoryOf(seat)).rights(closed)).toMatchObject({ view: true, post: true });
  });

  it("lets a member who is timed out only look", async () => {
    const [seat, { channel }] = [fake.seat(), fake.seat()];
    fake.timeOut(seat.account);
    expect(await (await directoryOf(seat)).rights(channel)).toEqual({ ...none, view: true });
  });

  it("shows nothing of a server that the person is not in, or of a made-up id", async () => {
    const [seat, away] = [fake.seat(), fake.seat({ elsewhere: true })];
    const directory = await directoryOf(seat);
    expect(await directory.rights(away.channel)).toEqual(none);
    expect(await directory.rights({ ...seat.channel, id: "../guilds/1" })).toEqual(none);
    expect(await directory.isMember(away.channel.server)).toBe(false);
    expect(await directory.findChannel(away.channel.id, seat.channel.server)).toMatchObject({ kind: "refused" });
    expect(await directory.directChannel({ id: away.account.id, server: seat.channel.server })).toEqual(
      refused("not in this server"),
    );
  });

  it("names the permissions that the bot lacks", async () => {
    const [seat, hidden] = [fake.seat(), fake.seat()];
    fake.permit("bot", seat.channel, { deny: ["send", "embed"] });
    fake.permit("bot", hidden.channel, { deny: ["view"] });
    expect(await (await directoryOf(seat)).prepare(seat.channel)).toEqual(refused("Send Messages and Embed Links"));
    expect(await (await directoryOf(hidden)).prepare(hidden.channel)).toEqual(refused("View Channel"));
    expect(await (await directoryOf(seat)).describe(hidden.channel)).toBeNull();
    const { id, server } = hidden.channel;
    expect(await (await directoryOf(seat)).findChannel(id, server)).toEqual(refused("View Channel"));
    expect(await (await directoryOf(hidden)).findMentions("@here", hidden.channel)).toEqual(refused("View Channel"));
  });

  it("tells the kinds of channel apart", async () => {
    const seat = fake.seat();
    const channels = [seat.channel, fake.addForum(), fake.addAnnouncementChannel(), fake.addThread(seat.channel)];
    const infos = await Promise.all(channels.map((await directoryOf(seat)).describe));
    expect(infos.map((info) => info?.kind)).toEqual(["text", "forum", "announcement", "thread"]);
  });

  it("takes a mention only when both the person and the bot could ping it", async () => {
    const seat = fake.seat();
    const role = fake.addRole(`Night Owls ${seat.account.id}`, { mentionable: false });
    const find = async (typed: string) => (await directoryOf(seat)).findMentions(typed, seat.channel);
    expect(await find(role.typed)).toEqual(refused("You may not ping"));
    expect(await find("@everyone")).toEqual(refused("You may not ping"));
    fake.permit(seat.account, seat.channel, { allow: ["mentionAll"] });
    expect(await find(`@night owls ${seat.account.id} @here, <@${seat.account.id}> @feedkeep`)).toMatchObject({
      value: [{ id: role.id }, { kind: "here" }, { kind: "person", id: seat.account.id }, { name: "Feedkeep" }],
    });
    fake.permit("bot", seat.channel, { deny: ["mentionAll"] });
    expect(await find("@here")).toEqual(refused("The bot may not ping"));
  });
});

it("needs no request for a caller's rights in channels that the gateway knows", async () => {
  const [seat, { channel }] = [fake.seat(), fake.seat()];
  const directory = await inCommand(seat);
  const before = fake.requests.length;
  expect(await directory.rights(channel)).toEqual({ view: true, post: true, manage: true });
  expect(fake.requests.slice(before)).toEqual([]);
});

it("finds a member by the name that others see", async () => {
  const seat = fake.seat();
  const directory = await inCommand(seat);
  const { name } = bot.asked(seat)[0]!.caller;
  expect(await directory.findMentions(`@${name}`, seat.channel)).toEqual({
    kind: "found",
    value: [{ kind: "person", id: seat.account.id, name }],
  });
});

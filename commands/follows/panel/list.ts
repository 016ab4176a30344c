import type { Caller } from "../../../src/chat/bot.ts";
import type { Block, Control, Message, Span } from "../../../src/chat/message.ts";
import type { ChannelRef } from "../../../src/chat/refs.ts";
import { type Follow, inChannel, listFollows } from "../../../src/follows/follows.ts";
import { boldName } from "../../../src/follows/use-cases/announce.ts";
import { describeOptions } from "../../../src/options/describe.ts";
import { type Undelivered, withUndelivered } from "../../../src/posts/counts.ts";
import type { Db } from "../../../src/store/tables.ts";
import { pluralize } from "../../../src/text/plural.ts";
import { truncate } from "../../../src/text/truncate.ts";
import { redactUrl } from "../../../src/text/url/secrets.ts";
import { Refusal } from "../../command.ts";
import { fitMessage, joinSpans } from "../fit-message.ts";
import {
  channelProblem,
  describeHealth,
  failedPostLines,
  needsAttention,
  pageRemark,
  senderNote,
  taskNotes,
} from "../health.ts";
import { searchFollows } from "../match.ts";
import { channelAsSubject, followsInServer, inOtherChannel, type VisibleFollow, visibleTo } from "../visibility.ts";
import { ALL_CHANNELS, button, editButton, type ListPosition } from "./ids.ts";
import { unreachableBlocks, unreachableFollows } from "./unreachable.ts";

const PAGE_SIZE = 5;

/** The follows of the channel `where`. For ALL_CHANNELS, those of every channel that the caller can see, and `channel` is null. */
export async function followsIn(
  db: Db,
  caller: Caller,
  where: string,
): Promise<{ channel: ChannelRef | null; follows: VisibleFollow[]; unreachable?: Follow[] }> {
  if (where === ALL_CHANNELS) {
    const all = await followsInServer(db, caller);
    const follows = await visibleTo(caller, all);
    return { channel: null, follows, unreachable: unreachableFollows(all, follows) };
  }
  const channel = { ...caller.channel, id: where };
  const rights = await caller.directory.rights(channel);
  if (!rights.view) throw new Refusal("You cannot see that channel, so I cannot show you its feeds.");
  return { channel, follows: (await listFollows(db, inChannel(channel))).map((follow) => ({ ...follow, rights })) };
}

export async function listPage(db: Db, caller: Caller, wanted: ListPosition, lead: Block[] = []): Promise<Message> {
  const { channel, follows: visible, unreachable = [] } = await followsIn(db, caller, wanted.where);
  const all = await withUndelivered(db, visible, Date.now());
  const follows = searchFollows(all, wanted.search).sort(
    (a, b) => Number(needsAttention(b)) - Number(needsAttention(a)) || a.channelId - b.channelId,
  );
  const pages = Math.ceil(follows.length / PAGE_SIZE);
  const position = { ...wanted, page: Math.max(0, Math.min(wanted.page, pages - 1)) };
  const shown = follows.slice(position.page * PAGE_SIZE, (position.page + 1) * PAGE_SIZE);
  const items = await Promise.all(shown.map((follow) => listItem(db, caller, follow, position)));
  const blocks: Block[] =
    follows.length === 0
      ? [{ kind: "text", text: nothingToShow(caller, channel, position) }]
      : [...header(caller, channel, follows, position), ...(channel ? channelProblem(all) : []), ...items.flat()];

  blocks.push(...unreachableBlocks(unreachable, caller, position));
  const controls: Control[] = [];
  if (position.page > 0) controls.push(button("Previous", "list", [], { ...position, page: position.page - 1 }));
  if (position.page + 1 < pages) controls.push(button("Next", "list", [], { ...position, page: position.page + 1 }));
  if (follows.length === 0 && all.length > 0) {
    controls.push(button("All feeds", "list", [], { ...position, search: "", page: 0 }));
  }
  if (caller.channel.server) {
    const [label, where] = channel ? ["All channels", ALL_CHANNELS] : ["This channel", caller.channel.id];
    controls.push(button(label, "list", [], { ...position, where, page: 0 }));
  }
  if (channel && visible[0]?.rights.manage) controls.push(button("Defaults", "defaults", [], position));
  if (pages > 1) {
    const search: Span = { kind: "command", name: "following", args: "part of a name" };
    blocks.push({ kind: "note", text: [`Page ${position.page + 1} of ${pages} · to find one: `, search] });
  } else if (pages === 1 && controls.length > 0) blocks.push({ kind: "divider" });
  return fitMessage([...lead, ...blocks, ...(controls.length > 0 ? [{ kind: "controls" as const, controls }] : [])]);
}

export function pauseButton({ id, paused }: Follow, from: "list" | "panel", position: ListPosition): Control {
  return paused ? button("Resume", "resume", [id, from], position) : button("Pause", "pause", [id, from], position);
}

function nothingToShow(caller: Caller, channel: ChannelRef | null, { search }: ListPosition): Span[] {
  if (search)
    return [`No feed has “${search}” in its name or address`, ...(channel ? inOtherChannel(caller, channel) : []), "."];
  return [
    ...(channel
      ? [channelAsSubject(caller, channel), " follows no feeds"]
      : ["No channel that you can see follows a feed"]),
    " yet. Start with ",
    { kind: "command", name: "follow", args: "example.com" },
  ];
}

function header(
  caller: Caller,
  channel: ChannelRef | null,
  follows: (Follow & Undelivered)[],
  { search }: ListPosition,
): Block[] {
  const unhealthy = follows.filter(needsAttention).length;
  const paused = follows.filter((follow) => follow.paused).length;
  const channels = new Set(follows.map(({ channelId }) => channelId)).size;
  const remarks: Span[][] = [
    channel ? inOtherChannel(caller, channel).slice(1) : [`${pluralize(channels, "channel")} that you can see`],
    search ? [`with “${search}”`] : [],
    unhealthy > 0 ? [`${unhealthy} ${unhealthy === 1 ? "needs" : "need"} attention`] : [],
    paused > 0 ? [`${paused} paused`] : [],
  ].filter((remark) => remark.length > 0);
  const heading: Block = { kind: "heading", text: `Following ${pluralize(follows.length, "feed")}` };
  return remarks.length > 0 ? [heading, { kind: "note", text: joinSpans(remarks, " · ") }] : [heading];
}

async function listItem(
  db: Db,
  caller: Caller,
  follow: VisibleFollow & Undelivered,
  position: ListPosition,
): Promise<Block[]> {
  const { id, feed, channel } = follow;
  const inChannelSpan: Span[] = position.where === ALL_CHANNELS ? [" in ", { kind: "channel", id: channel.id }] : [];
  const { name: _, ...options } = follow.options;
  const address = redactUrl(feed.url).replace(/^https?:\/\//, "");
  const isNamedByAddress = feed.title === null && follow.name.startsWith(address.replace(/\/$/, ""));
  const blocks: Block[] = [
    {
      kind: "text",
      text: [
        boldName(follow),
        ...inChannelSpan,
        ...(isNamedByAddress ? [] : [` · ${truncate(address, 80)}`]),
        ...pageRemark(follow),
      ],
    },
    ...(position.where === ALL_CHANNELS ? channelProblem([follow]) : []),
    { kind: "note", text: describeHealth(follow) },
    ...(await taskNotes(db, follow)),
    ...(await senderNote(caller.directory, follow)),
  ];
  const [latestFailed] = follow.failed > 0 ? await failedPostLines(db, follow, 1) : [];
  const posts = `${pluralize(follow.failed, "post")} set aside${follow.failed > 1 ? ", the latest" : ""}`;
  if (latestFailed) blocks.push({ kind: "note", text: [`⚠️ ${posts}: `, ...latestFailed] });
  if (Object.keys(options).length > 0) blocks.push({ kind: "note", text: ["⚙️ ", ...describeOptions(options)] });
  if (!follow.rights.manage) return blocks;
  const check = feed.failingSince && !follow.paused ? [button("Check now", "check", [id, "list"], position)] : [];
  const controls = [
    editButton(follow, position),
    pauseButton(follow, "list", position),
    ...check,
    button("Unfollow", "unfollow", [id], position),
  ];
  return [...blocks, { kind: "controls", controls }];
}

import type { Caller } from "../../../src/chat/bot.ts";
import type { Block, Control, Message, Span } from "../../../src/chat/message.ts";
import type { ChannelRef } from "../../../src/chat/refs.ts";
import { type Follow, inChannel, listFollows } from "../../../src/follows/follows.ts";
import { type Undelivered, withUndelivered } from "../../../src/posts/counts.ts";
import type { Db } from "../../../src/store/tables.ts";
import { pluralize } from "../../../src/text/plural.ts";
import { truncate } from "../../../src/text/truncate.ts";
import { redactUrl } from "../../../src/text/url/secrets.ts";
import { Refusal } from "../../command.ts";
import { fitted, joined } from "../fit.ts";
import { health, isTroubled, obstacle, setAsideLines, threadNote } from "../health.ts";
import { searchFollows } from "../match.ts";
import { phrasesOf } from "../options/read.ts";
import { named } from "../tell.ts";
import { channelAsSubject, elsewhere, followsAround, type VisibleFollow, visibleTo } from "../visibility.ts";
import { button, EVERYWHERE, editButton, type View } from "./ids.ts";
import { lostAmong, lostBlocks } from "./lost.ts";

const PAGE = 5;

/** The follows of one channel, or of all those that the caller can see, for which `channel` is null. */
export async function followsIn(
  db: Db,
  caller: Caller,
  where: string,
): Promise<{ channel: ChannelRef | null; follows: VisibleFollow[]; lost?: Follow[] }> {
  if (where === EVERYWHERE) {
    const all = await followsAround(db, caller);
    const follows = await visibleTo(caller, all);
    return { channel: null, follows, lost: lostAmong(all, follows) };
  }
  const channel = { ...caller.channel, id: where };
  const rights = await caller.directory.rights(channel);
  if (!rights.view) throw new Refusal("You cannot see that channel, so I cannot show you its feeds.");
  return { channel, follows: (await listFollows(db, inChannel(channel))).map((follow) => ({ ...follow, rights })) };
}

export async function listPage(db: Db, caller: Caller, wanted: View, lead: Block[] = []): Promise<Message> {
  const { channel, follows: reached, lost = [] } = await followsIn(db, caller, wanted.where);
  const all = await withUndelivered(db, reached, Date.now());
  const follows = searchFollows(all, wanted.search).sort(
    (a, b) => Number(isTroubled(b)) - Number(isTroubled(a)) || a.channelId - b.channelId,
  );
  const pages = Math.ceil(follows.length / PAGE);
  const view = { ...wanted, page: Math.max(0, Math.min(wanted.page, pages - 1)) };
  const shown = follows.slice(view.page * PAGE, (view.page + 1) * PAGE);
  const items = await Promise.all(shown.map((follow) => item(db, follow, view)));
  const blocks: Block[] =
    follows.length === 0
      ? [{ kind: "text", text: nothingToShow(caller, channel, view) }]
      : [...header(caller, channel, follows, view), ...(channel ? obstacle(all) : []), ...items.flat()];

  blocks.push(...lostBlocks(lost, caller, view));
  const controls: Control[] = [];
  if (view.page > 0) controls.push(button("Previous", "list", [], { ...view, page: view.page - 1 }));
  if (view.page + 1 < pages) controls.push(button("Next", "list", [], { ...view, page: view.page + 1 }));
  if (caller.channel.server) {
    const [label, where] = channel ? ["All channels", EVERYWHERE] : ["This channel", caller.channel.id];
    controls.push(button(label, "list", [], { ...view, where, page: 0 }));
  }
  if (pages > 1) {
    const search: Span = { kind: "command", name: "following", args: "part of a name" };
    blocks.push({ kind: "note", text: [`Page ${view.page + 1} of ${pages} · to find one: `, search] });
  } else if (pages === 1 && controls.length > 0) blocks.push({ kind: "divider" });
  return fitted([...lead, ...blocks, ...(controls.length > 0 ? [{ kind: "controls" as const, controls }] : [])]);
}

export function pauseButton({ id, paused }: Follow, from: "list" | "panel", view: View): Control {
  return paused ? button("Resume", "resume", [id, from], view) : button("Pause", "pause", [id, from], view);
}

function nothingToShow(caller: Caller, channel: ChannelRef | null, { search }: View): Span[] {
  if (search)
    return [`No feed has “${search}” in its name or address`, ...(channel ? elsewhere(caller, channel) : []), "."];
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
  { search }: View,
): Block[] {
  const troubled = follows.filter(isTroubled).length;
  const paused = follows.filter((follow) => follow.paused).length;
  const channels = new Set(follows.map(({ channelId }) => channelId)).size;
  const remarks: Span[][] = [
    channel ? elsewhere(caller, channel).slice(1) : [`${pluralize(channels, "channel")} that you can see`],
    search ? [`with “${search}”`] : [],
    troubled > 0 ? [`${troubled} ${troubled === 1 ? "needs" : "need"} attention`] : [],
    paused > 0 ? [`${paused} paused`] : [],
  ].filter((remark) => remark.length > 0);
  const heading: Block = { kind: "heading", text: `Following ${pluralize(follows.length, "feed")}` };
  return remarks.length > 0 ? [heading, { kind: "note", text: joined(remarks, " · ") }] : [heading];
}

async function item(db: Db, follow: VisibleFollow & Undelivered, view: View): Promise<Block[]> {
  const { id, feed, channel } = follow;
  const place: Span[] = view.where === EVERYWHERE ? [" in ", { kind: "channel", id: channel.id }] : [];
  const { name: _, ...options } = follow.options;
  const blocks: Block[] = [
    {
      kind: "text",
      text: [named(follow), ...place, ` · ${truncate(redactUrl(feed.url).replace(/^https?:\/\//, ""), 80)}`],
    },
    ...(view.where === EVERYWHERE ? obstacle([follow]) : []),
    { kind: "note", text: health(follow) },
    ...(await threadNote(db, follow)),
  ];
  const [refused] = follow.failed > 0 ? await setAsideLines(db, follow, 1) : [];
  const posts = `${pluralize(follow.failed, "post")} set aside${follow.failed > 1 ? ", the latest" : ""}`;
  if (refused) blocks.push({ kind: "note", text: [`⚠️ ${posts}: `, ...refused] });
  if (Object.keys(options).length > 0)
    blocks.push({ kind: "note", text: ["⚙️ ", ...joined(phrasesOf(options), " · ")] });
  if (!follow.rights.manage) return blocks;
  const check = feed.failingSince && !follow.paused ? [button("Check now", "check", [id, "list"], view)] : [];
  const controls = [
    editButton(follow, view),
    pauseButton(follow, "list", view),
    ...check,
    button("Unfollow", "unfollow", [id], view),
  ];
  return [...blocks, { kind: "controls", controls }];
}

import type { Caller } from "../../src/chat/bot.ts";
import { rowId } from "../../src/chat/control-id.ts";
import type { Rights } from "../../src/chat/directory.ts";
import type { Choice, Span } from "../../src/chat/message.ts";
import { type ChannelRef, sameChannel } from "../../src/chat/refs.ts";
import { type Follow, inChannel, listFollows } from "../../src/follows/follows.ts";
import { inBatches } from "../../src/store/store.ts";
import type { Db } from "../../src/store/tables.ts";
import { truncate } from "../../src/text/truncate.ts";
import { describePage } from "../../src/text/url/page-url.ts";
import { redactUrl } from "../../src/text/url/secrets.ts";
import { Refusal } from "../command.ts";
import { requireManage } from "../permission.ts";
import { searchFollows } from "./match.ts";

const LOOKUP_CONCURRENCY = 10;
const MAX_SUGGESTIONS = 25;

export type VisibleFollow = Follow & { rights: Rights };

/** The follow that a control names, if the caller may change it. */
export async function requireManagedFollow(db: Db, caller: Caller, id: string | undefined): Promise<Follow> {
  const [follow] = await listFollows(db, { id: rowId(id) });
  if (!follow) throw new Refusal("That feed is no longer followed.");
  await requireManage(caller, follow.channel);
  return follow;
}

/** Nobody can type in a forum itself, so a command in a forum post means the forum, unless that post has follows of its own. */
export async function resolveForum(db: Db, caller: Caller, channel: ChannelRef): Promise<ChannelRef> {
  if ((await listFollows(db, inChannel(channel))).length > 0) return channel;
  return (await caller.directory.describe(channel))?.forum ?? channel;
}

/** `resolveForum` for a command that needs permission: the router has checked only the channel that it was typed in. */
export async function resolveManagedForum(db: Db, caller: Caller, typedIn: ChannelRef): Promise<ChannelRef> {
  const channel = await resolveForum(db, caller, typedIn);
  if (channel !== typedIn) await requireManage(caller, channel);
  return channel;
}

/** The follows of the caller's server, or of their DM where there is none, whether or not they may see them. */
export function followsInServer(db: Db, { channel }: Caller): Promise<Follow[]> {
  return listFollows(db, channel.server ? { platform: channel.platform, server: channel.server } : inChannel(channel));
}

/** Those of `follows` that are in channels which the caller can see. */
export async function visibleTo({ directory }: Caller, follows: readonly Follow[]): Promise<VisibleFollow[]> {
  const known = new Map<string, Rights>();
  for (const channels of inBatches(channelsOf(follows), LOOKUP_CONCURRENCY)) {
    await Promise.all(channels.map(async (channel) => known.set(channel.id, await directory.rights(channel))));
  }
  return follows.flatMap((follow) => {
    const rights = known.get(follow.channel.id);
    return rights?.view ? [{ ...follow, rights }] : [];
  });
}

/** This channel's follows first. Autocomplete is not told the `channel` option, so those of others come after them. */
export async function suggestFollows(db: Db, caller: Caller, typed: string, right: keyof Rights): Promise<Choice[]> {
  const isHere = ({ channel }: Follow): boolean => sameChannel(channel, caller.channel);
  const matches = searchFollows(await followsInServer(db, caller), typed);
  const ranked = [...matches.filter(isHere), ...matches.filter((follow) => !isHere(follow))];
  // Discord waits three seconds for suggestions, which limits how many channels' permissions can be looked up.
  const lookedUp = new Set(
    channelsOf(ranked)
      .map(({ id }) => id)
      .slice(0, 2 * LOOKUP_CONCURRENCY),
  );
  const visible = await visibleTo(
    caller,
    ranked.filter(({ channel }) => lookedUp.has(channel.id)),
  );
  const offered = visible.filter(({ rights }) => rights[right]).slice(0, MAX_SUGGESTIONS);
  return Promise.all(
    offered.map(async (follow) => {
      const info = isHere(follow) ? null : await caller.directory.describe(follow.channel);
      const label = info ? `${truncate(follow.name, 45)} in #${truncate(info.name, 25)}` : truncate(follow.name, 75);
      return { ...choiceOf(follow), label, value: `#${follow.id}` };
    }),
  );
}

export function choiceOf({ id, name, feed }: Follow): Choice {
  const description = [describePage(feed.url), redactUrl(feed.url)].filter(Boolean).join(" · ");
  return { label: truncate(name, 75), value: String(id), description: truncate(description, 75) };
}

/** “ in #channel”, or nothing if the caller is in that channel. */
export function inOtherChannel(caller: Caller, channel: ChannelRef): Span[] {
  return sameChannel(channel, caller.channel) ? [] : [" in ", { kind: "channel", id: channel.id }];
}

export function channelAsSubject(caller: Caller, channel: ChannelRef): Span {
  return sameChannel(channel, caller.channel) ? "This channel" : { kind: "channel", id: channel.id };
}

function channelsOf(follows: readonly Follow[]): ChannelRef[] {
  return [...new Map(follows.map(({ channel }) => [channel.id, channel])).values()];
}

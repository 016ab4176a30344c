import type { Mention } from "./message.ts";
import type { ChannelRef } from "./refs.ts";

export interface Rights {
  view: boolean;
  post: boolean;
  /** May change the channel's follows. */
  manage: boolean;
}

/** A `reason` is a sentence for the person, with the remedy. */
export type Lookup<T> = { kind: "found"; value: T } | { kind: "refused"; reason: string };

export interface ChannelInfo {
  /** Without the `#`. */
  name: string;
  kind: "text" | "announcement" | "forum" | "thread" | "direct";
  /** For a thread that is a forum's post, that forum. */
  forum?: ChannelRef;
}

/**
 * Looks up channels, members and permissions on behalf of one person. Methods reject when the platform cannot be
 * reached.
 */
export interface Directory {
  /** No rights at all in a channel that is unknown, or not in the server that `channel` names. */
  rights(channel: ChannelRef): Promise<Rights>;
  /** Null when the bot cannot see the channel. */
  describe(channel: ChannelRef): Promise<ChannelInfo | null>;
  /**
   * Checks that the bot can post in a channel, joining it if need be, and returns the channel to post in. A Slack DM
   * that the bot is not part of is refused.
   */
  prepare(channel: ChannelRef): Promise<Lookup<ChannelRef>>;
  /**
   * What keeps posts in this channel from standing under another name (`name`, if given), or from being published then, as a sentence with the
   * remedy. Null when nothing does.
   */
  checkCustomSender(channel: ChannelRef, wanted: { name?: string; publish?: boolean }): Promise<string | null>;
  /** Reads an id or a typed channel mention, within `server`. */
  findChannel(typed: string, server: string): Promise<Lookup<ChannelRef>>;
  /** Reads mentions, in the platform's markup or as `@name`. Refuses any that this person could not ping in `channel`. */
  findMentions(typed: string, channel: ChannelRef): Promise<Lookup<Mention[]>>;
  /** The bot's DM with this person, or with another member of `server`. */
  directChannel(other?: { id: string; server: string }): Promise<Lookup<ChannelRef>>;
  /** The person's IANA time zone, where the platform knows it. */
  timeZone(): Promise<string | null>;
  isMember(server: string): Promise<boolean>;
}

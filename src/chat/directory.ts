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

/** A platform as one person sees it. Methods reject when the platform cannot be asked. */
export interface Directory {
  /** No rights at all in a channel that is unknown, or not in the server that `channel` names. */
  rights(channel: ChannelRef): Promise<Rights>;
  /** Null when the bot cannot see the channel. */
  describe(channel: ChannelRef): Promise<ChannelInfo | null>;
  /**
   * Makes sure that the bot can post in a channel, joining it if need be. Gives the channel to use: for a Slack DM
   * that the bot is no part of, that is refused or is the person's DM with the bot.
   */
  prepare(channel: ChannelRef): Promise<Lookup<ChannelRef>>;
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

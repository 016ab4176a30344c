import type { Bot } from "./bot.ts";
import type { Directory } from "./directory.ts";
import type { Mention, Message } from "./message.ts";
import type { Account, ChannelRef, PlatformName } from "./refs.ts";

/**
 * A message for a whole channel. It is stored as JSON in `posts.outgoing` before it is sent, so its keys must
 * not change.
 */
export interface Outgoing {
  /** At most 25 letters and digits, the same for every attempt at this message: Discord's nonce, Slack's metadata. */
  key: string;
  message: Message;
  /** One line of plain text: a notification, or the name of a thread. */
  title: string;
  /** The only mentions that may ping. */
  pings: Mention[];
  /** Matched to a forum's tags by name. */
  categories: string[];
  /** Where the platform or its permissions do not allow this, the message goes under the bot's own name. */
  sender?: CustomSender;
}

/** The name and icon that a message stands under, in place of the bot's. */
export interface CustomSender {
  name: string;
  /** A URL, which the platform fetches. */
  icon: string | null;
}

/** A `reason` is a sentence for people, with the remedy where there is one. */
export type SendFailure =
  /** Rate-limited. Nothing was done. `global` when the limit covers the whole bot or workspace, not one channel. */
  | { kind: "retry"; afterMs: number; global?: boolean }
  /** A time-out, a lost connection or a 5xx. It may have been done. */
  | { kind: "unknown"; reason: string; timedOut?: boolean }
  /** The platform cannot be reached or rejects the token. Nothing was done. */
  | { kind: "offline"; reason: string }
  /** The platform will never accept this message unchanged. */
  | { kind: "refused"; reason: string }
  /** The channel is there, but archived or closed to the bot. */
  | { kind: "forbidden"; reason: string }
  /** The channel or server is deleted, or the bot was removed. */
  | { kind: "gone"; reason: string };

export type SendResult = { kind: "sent"; messageId: string } | SendFailure;
export type ActionResult = { kind: "done" } | SendFailure;

/** `absent` is also the answer when the bot may not read history, since a repeat is a smaller harm than a loss. */
export type FindResult = { kind: "found"; messageId: string } | { kind: "absent" } | SendFailure;

/** A send that may or may not have arrived. It is stored as JSON, so its keys must not change. */
export interface UnconfirmedSend {
  outgoing: Outgoing;
  /** The layouts in which the same message was sent before, any of which may have arrived instead. */
  earlier?: Outgoing[];
  /** When the first attempt began, by our clock. */
  since: number;
  /** The id of the last message confirmed in this channel. The unconfirmed message can only be a later one. */
  after: string | null;
}

/** Each method tries once, never waits out a rate limit, never rejects, and needs no live event connection. */
export interface Sender {
  /** The shortest gap between two sends to any channels, in the whole bot or in each server. */
  pace: { gapMs: number; per: "bot" | "server" };
  /** How to allow for a message that lands, or shows in history, some time after its send went unconfirmed. */
  lateArrival: {
    /** The message is not sent again sooner than this. */
    waitMs: number;
    /** After it was sent again, the wait before each search for a second copy. */
    searchGapsMs: number[];
  };
  /** Takes the place of `lateArrival` for a message with a `CustomSender`, where that is sent in another way. */
  customLateArrival?: Sender["lateArrival"];
  send(channel: ChannelRef, outgoing: Outgoing): Promise<SendResult>;
  /** Searches the channel's history for the oldest message of an unconfirmed send. */
  find(channel: ChannelRef, unconfirmed: UnconfirmedSend): Promise<FindResult>;
  /** Pings nobody. A message that is no longer there is `refused`. */
  edit(channel: ChannelRef, messageId: string, outgoing: Outgoing): Promise<ActionResult>;
  remove(channel: ChannelRef, messageId: string): Promise<ActionResult>;
  /** Opens a discussion thread under a message, unless it has one. */
  openThread(channel: ChannelRef, messageId: string, title: string): Promise<ActionResult>;
  /** Publishes a message to an announcement channel's subscribers. Elsewhere it does nothing. */
  publish(channel: ChannelRef, messageId: string): Promise<ActionResult>;
  /** Shows a private message to one person: in `channel` where the platform can, otherwise in a DM. */
  sendPrivate(account: Account, message: Message, channel?: ChannelRef): Promise<ActionResult>;
}

export function lateArrivalOf(sender: Sender, outgoing: Outgoing): Sender["lateArrival"] {
  return (outgoing.sender && sender.customLateArrival) ?? sender.lateArrival;
}

/** A sent message as the platform has stored it. */
export interface StoredMessage {
  /** Its text and links, in the platform's own markup. */
  text: string;
  /** `hasEmoji` is whether the platform will draw an emoji in the label. */
  buttons: { label: string; hasEmoji: boolean }[];
  menus: number;
  pictures: number;
  /** The link previews that the platform has added. */
  previews: number;
}

export type ReadBackResult = { kind: "found"; message: StoredMessage } | { kind: "absent" } | SendFailure;

export interface Platform {
  name: PlatformName;
  sender: Sender;
  /** Fetches a message that `sender` sent, for `feedkeep doctor --post`. Tries once, and never rejects. */
  readBack?(channel: ChannelRef, messageId: string): Promise<ReadBackResult>;
  /** A `Directory` for use outside an interaction, as by the web reader. */
  directory(account: Account): Directory;
  /**
   * Passes people's commands and the platform's events to `bot` until `close`, reconnecting with back-off for as
   * long as it takes. Resolves once closed. Rejects, with a sentence for the operator, only when trying again cannot
   * help, as with a bad token.
   */
  listen(bot: Bot): Promise<void>;
  /** Offered each SIGINT. True if that cancelled something, such as a form, so that the program goes on. */
  interrupt?(): boolean;
  /** Finishes the answers in flight, then disconnects. */
  close(): Promise<void>;
}

export type Platforms = ReadonlyMap<PlatformName, Platform>;

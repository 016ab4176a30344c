import type { Directory } from "./directory.ts";
import type { Attachment, Form } from "./form.ts";
import type { Choice, Message } from "./message.ts";
import type { Account, ChannelRef, PlatformName } from "./refs.ts";

export interface OptionSpec {
  name: string;
  description: string;
  /** A `channel` arrives as text for `Directory.findChannel`. */
  kind: "text" | "channel" | "file";
  required?: boolean;
  /** `Bot.suggest` completes it. */
  suggests?: boolean;
}

export interface CommandSpec {
  /** One word, or two for a subcommand: `follow`, `feedkeep help`. */
  name: string;
  description: string;
  options: OptionSpec[];
  /** Needs `Rights.manage` in the channel that it acts upon. */
  permission?: "manage";
}

/** A command on someone's message: Discord's message command, Slack's message shortcut. */
export interface ShortcutSpec {
  id: string;
  label: string;
  description: string;
}

/** All that a platform needs in order to register the bot. */
export interface Catalog {
  commands: readonly CommandSpec[];
  shortcuts: readonly ShortcutSpec[];
}

export type Input =
  | { kind: "command"; name: string; values: Record<string, string>; files: Record<string, Attachment> }
  /** A command whose options came as one string. `name` is its first word, without slash or prefix. */
  | { kind: "typed"; name: string; text: string }
  /** `value` is the choice made in a menu. */
  | { kind: "control"; id: string; value?: string }
  | { kind: "form"; id: string; values: Record<string, string>; files: Record<string, Attachment> }
  /** `links` are the addresses in the message, in order. */
  | { kind: "shortcut"; id: string; messageId: string; links: string[] };

export interface Caller {
  account: Account;
  /** The name that others see. */
  name: string;
  /** Where they acted. In Slack's Home tab, their DM with the bot. */
  channel: ChannelRef;
  directory: Directory;
  /** Shows how far slow work has come, until the reply replaces it. The adapter drops what comes too often. */
  progress(message: Message): void;
}

/** Only the caller sees a reply. Whatever a whole channel sees goes through the queue of posts. */
export type Reply =
  | { kind: "message"; message: Message; file?: { name: string; content: string } }
  /** Replaces the private message that the control or form came from. Never replaces a post: there it is a new one. */
  | { kind: "update"; message: Message }
  | { kind: "form"; form: Form };

export type PlatformEvent =
  | {
      kind: "reaction";
      account: Account;
      channel: ChannelRef;
      messageId: string;
      /** Adapters pass on 🔖 and ⭐ only. */
      emoji: "bookmark" | "star";
      added: boolean;
    }
  | { kind: "channel-moved"; from: ChannelRef; to: ChannelRef }
  /** Without `channelId`, all of the server's channels. `restored` is a hint to try them again now. */
  | { kind: "access-lost"; platform: PlatformName; server: string; channelId?: string; reason: string }
  | { kind: "access-restored"; platform: PlatformName; server: string; channelId?: string };

/** What an adapter talks to. No method rejects: a fault is logged, and answered with an apology. */
export interface Bot extends Catalog {
  /** Whether the reply may be a form, which Discord takes only as the very first response. Such replies are quick. */
  opensForm(input: Input): boolean;
  answer(input: Input, caller: Caller): Promise<Reply>;
  suggest(command: string, option: string, typed: string, caller: Caller): Promise<Choice[]>;
  /** Slack's Home tab. */
  home(caller: Caller): Promise<Message>;
  observe(event: PlatformEvent): Promise<void>;
}

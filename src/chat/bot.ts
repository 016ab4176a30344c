import type { Directory } from "./directory.ts";
import type { Attachment, Form } from "./form.ts";
import type { Choice, Message } from "./message.ts";
import type { Account, ChannelRef, PlatformName } from "./refs.ts";

export interface OptionSpec {
  name: string;
  description: string;
  /** The value of a `channel` option arrives as text, for `Directory.findChannel` to resolve. */
  kind: "text" | "channel" | "file";
  required?: boolean;
  /** Whether `Bot.suggest` autocompletes this option. */
  suggests?: boolean;
  /** The heading that it stands under in the help. A short usage line has only each section's first option. */
  section?: string;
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
  /** `links` are the URLs in the message, in order. */
  | { kind: "shortcut"; id: string; messageId: string; links: string[] };

export interface Caller {
  account: Account;
  /** The name that others see. */
  name: string;
  /** The channel of the interaction. For Slack's Home tab, the caller's DM with the bot. */
  channel: ChannelRef;
  directory: Directory;
  /** Shows a progress message until the reply replaces it. The adapter throttles these. */
  progress(message: Message): void;
  /** Opens a file of this machine, or says why it cannot. Only the terminal chat has this: its user runs the bot. */
  localFile?(path: string): Attachment | { error: string; missing: boolean };
}

/** Only the caller sees a reply. Whatever a whole channel sees goes through the queue of posts. */
export type Reply =
  | { kind: "message"; message: Message; file?: { name: string; content: string } }
  /**
   * Replaces the private message that the control or form came from. If that was a post, sends a new private message
   * instead.
   */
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
  /**
   * Without `channelId`, these two cover all of the server's channels. `access-restored` is only a hint to retry them
   * now.
   */
  | {
      kind: "access-lost";
      platform: PlatformName;
      server: string;
      channelId?: string;
      reason: string;
      /** Someone removed the bot from a channel that it could rejoin by itself. It must not, until `access-restored`. */
      stayOut?: boolean;
    }
  | { kind: "access-restored"; platform: PlatformName; server: string; channelId?: string };

/** What an adapter calls. No method rejects: an error is logged, and the caller gets an error message. */
export interface Bot extends Catalog {
  /** Whether the reply may be a form, which Discord takes only as the very first response. Such replies are quick. */
  opensForm(input: Input): boolean;
  answer(input: Input, caller: Caller): Promise<Reply>;
  suggest(command: string, option: string, typed: string, caller: Caller): Promise<Choice[]>;
  /** Slack's Home tab. */
  home(caller: Caller): Promise<Message>;
  observe(event: PlatformEvent): Promise<void>;
}

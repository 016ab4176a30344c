// Both fake platforms behind one face, so that a test is written once and runs against each.
import type { Account, ChannelRef } from "../../src/chat/refs.ts";

/** A message as a person sees it. */
export interface Shown {
  id: string;
  /** All visible text with markup and escapes resolved, each link as `text (url)`, without the controls. */
  text: string;
  /** The labels of its buttons, in order. */
  buttons: string[];
  /** The labels of the choices in its menus, in order. */
  choices: string[];
  image: string | null;
  /** The ids of whoever it notified, or `everyone` and `here`. */
  pings: string[];
  edits: number;
  /** Whether a discussion thread hangs under it. */
  thread: boolean;
  file?: { name: string; content: string };
  /** Set when it does not stand under the bot's own name. */
  sender?: { name: string; icon: string | null };
  /** Set when the answer was a form: each field's present value, by name. */
  form?: Record<string, string>;
  /** The platform's payload. */
  raw: any;
}

export interface Upload {
  name: string;
  content: string | Uint8Array;
}

/** One person in one channel. Each action resolves with the bot's final private answer to it. */
export interface Seat {
  account: Account;
  channel: ChannelRef;
  /** The messages that the whole channel sees, oldest first. */
  posts(): Shown[];
  /** What the bot told this person privately without being asked. */
  told(): Shown[];
  /** `name` is such as `follow` or `feedkeep help`. In Slack the options are typed as `name:"value"`. */
  command(name: string, options?: Record<string, string | Upload>): Promise<Shown>;
  /** Presses the `nth` button (from 0) whose label matches. */
  click(on: Shown, label: string | RegExp, nth?: number): Promise<Shown>;
  /** Picks the first menu choice whose label matches. */
  choose(on: Shown, label: string | RegExp): Promise<Shown>;
  /** Fields left out keep their present value. */
  submit(form: Shown, values: Record<string, string | Upload>): Promise<Shown>;
  /** Sends a control's id as a forged or long-kept button would, whatever message it came from. */
  press(id: string, value?: string): Promise<Shown>;
  /** Shows a form again from its `raw`, as if it had stayed open since an earlier run of the fake. */
  reopen(raw: Shown["raw"]): Shown;
  react(on: Shown, emoji?: "bookmark" | "star"): Promise<void>;
  unreact(on: Shown, emoji?: "bookmark" | "star"): Promise<void>;
  /** Runs a message command or shortcut, by label, on somebody's message with this text. */
  shortcut(label: string, messageText: string): Promise<Shown>;
}

export interface SeatOptions {
  /** By default a new public channel; `direct` is the person's DM with the bot. */
  channel?: ChannelRef | "direct";
  /** The new channel's name. */
  name?: string;
  /** By default a new person. */
  account?: Account;
  /** Whether they may manage the channel, where the platform has such a right. By default they may. */
  manage?: boolean;
  /** Puts the new channel and person in a second server or workspace. */
  elsewhere?: boolean;
}

/** What it takes to bring a seat back in a later run of the fake, with the same ids. */
export interface SeatSnapshot {
  account: Account;
  channel: ChannelRef;
  /** Whether it is a Discord announcement channel. */
  announcement?: boolean;
  posts: Pick<Shown, "id" | "raw">[];
}

export type SendFault =
  // Nothing is stored.
  | "rate-limit"
  | "500"
  | "hang"
  | "bad-image"
  | "refuse"
  // The message is stored, but the bot is not told.
  | "stored-500"
  | "stored-reset"
  | "stored-close"
  | "stored-hang";

export interface FakeChat {
  name: "discord" | "slack";
  /** The settings that point the bot here. */
  env: Record<string, string>;
  connected(): boolean;
  seat(options?: SeatOptions): Seat;
  /** Call it while the bot is down: no event announces the channel. */
  restoreSeat(snapshot: SeatSnapshot): Seat;
  /** Makes a role or user group, and gives its id and the text that typing its name turns into. */
  addRole(name: string, options?: { mentionable?: boolean }): { id: string; typed: string };
  /** What this person may do in a channel, in place of the default of everything. */
  limit(account: Account, channel: ChannelRef, to: "nothing" | "view"): void;
  /** `no-history` lets the bot post but not read. With `quietly`, no event announces the change. */
  setChannel(
    channel: ChannelRef,
    state: "open" | "forbidden" | "archived" | "gone" | "no-history",
    options?: { quietly?: boolean },
  ): void;
  /** One fault for each coming send to this channel. */
  failSends(channel: ChannelRef, ...faults: SendFault[]): void;
  /** From now on, editing, deleting, publishing or opening a thread under a message in this channel gives HTTP 500. */
  failChanges(channel: ChannelRef): void;
  /** When each attempt to send to this channel arrived. */
  attempts(channel: ChannelRef): number[];
  /** How many milliseconds the bot took to acknowledge each thing that it was sent. */
  acknowledgements: number[];
  /** While down, connections are cut and refused. */
  setDown(down: boolean): Promise<void>;
  /** Changes how long the bot has to acknowledge a command or a button. The platforms allow three seconds. */
  setAcknowledgeDeadline(ms: number): void;
  /** Requests that broke a limit or rule of the platform, or that the fake does not know. Tests expect none. */
  violations: string[];
  close(): Promise<void>;
}

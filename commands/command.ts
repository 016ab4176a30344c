import type { Caller, CommandSpec, PlatformEvent, Reply, ShortcutSpec } from "../src/chat/bot.ts";
import type { Lookup } from "../src/chat/directory.ts";
import type { Attachment } from "../src/chat/form.ts";
import { type Choice, type Message, say, type Text } from "../src/chat/message.ts";
import type { ChannelRef } from "../src/chat/refs.ts";
import type { Core } from "../src/core.ts";

interface Filled {
  caller: Caller;
  /** Trimmed, by option or field name. */
  values: Partial<Record<string, string>>;
  files: Partial<Record<string, Attachment>>;
}

export interface CommandCall extends Filled {
  /** The channel acted upon: that of the `channel` option, or else the caller's. */
  channel: ChannelRef;
}

export interface Command extends CommandSpec {
  /** What follows the name in a right use, shown in help and after a wrong one. */
  example?: string;
  /** By default a command never answers with a form. */
  opensForm?(values: Filled["values"], files: Filled["files"]): boolean;
  run(call: CommandCall, core: Core): Promise<Reply>;
  suggest?(option: string, typed: string, caller: Caller, core: Core): Promise<Choice[]>;
}

export interface ActionCall extends Filled {
  /** From the control's id, and so not to be trusted. */
  args: string[];
  /** The choice made in a menu. */
  choice?: string;
}

/** What a button, menu or form does. It checks permission itself. */
export interface Action {
  name: string;
  opensForm?: boolean;
  run(call: ActionCall, core: Core): Promise<Reply>;
}

export interface Shortcut extends ShortcutSpec {
  run(call: { caller: Caller; messageId: string; links: string[] }, core: Core): Promise<Reply>;
}

/** The commands and actions of one subject. */
export interface Feature {
  commands: Command[];
  actions: Action[];
  shortcuts?: Shortcut[];
  home?(caller: Caller, core: Core): Promise<Message>;
  observe?(event: PlatformEvent, core: Core): Promise<void>;
}

/** Ends a handler early with a sentence for the person. It is an answer, not a fault, and is not logged. */
export class Refusal extends Error {
  readonly paragraphs: Text[];

  constructor(...paragraphs: Text[]) {
    super("Refused");
    this.paragraphs = paragraphs;
  }
}

export function answer(...paragraphs: Text[]): Reply {
  return { kind: "message", message: say(...paragraphs) };
}

export function orRefuse<T>(lookup: Lookup<T>): T {
  if (lookup.kind === "refused") throw new Refusal(lookup.reason);
  return lookup.value;
}

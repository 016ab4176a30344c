import type { Caller, CommandSpec, PlatformEvent, Reply, ShortcutSpec } from "../src/chat/bot.ts";
import type { Lookup } from "../src/chat/directory.ts";
import type { Attachment } from "../src/chat/form.ts";
import { type Choice, type Message, say, type Text } from "../src/chat/message.ts";
import type { ChannelRef } from "../src/chat/refs.ts";
import type { Core } from "../src/core.ts";

interface HandlerInput {
  caller: Caller;
  /** Trimmed, by option or field name. */
  values: Partial<Record<string, string>>;
  files: Partial<Record<string, Attachment>>;
}

export interface CommandCall extends HandlerInput {
  /** The channel acted upon: that of the `channel` option, or else the caller's. */
  channel: ChannelRef;
}

export interface Command extends CommandSpec {
  /** Example arguments, shown in help and after a usage error. */
  example?: string;
  /** By default a command never answers with a form. */
  opensForm?(values: HandlerInput["values"], files: HandlerInput["files"]): boolean;
  run(call: CommandCall, core: Core): Promise<Reply>;
  suggest?(option: string, typed: string, caller: Caller, core: Core): Promise<Choice[]>;
}

export interface ActionCall extends HandlerInput {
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

/** A group of related commands and actions. */
export interface Feature {
  commands: Command[];
  actions: Action[];
  shortcuts?: Shortcut[];
  home?(caller: Caller, core: Core): Promise<Message>;
  observe?(event: PlatformEvent, core: Core): Promise<void>;
}

/** Ends a handler early with a sentence for the person. It is an expected answer, so it is not logged. */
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

import { pino } from "pino";
import type { Bot, Caller, Input, PlatformEvent, Reply } from "../../src/chat/bot.ts";
import { type Block, type Message, say } from "../../src/chat/message.ts";
import type { Outgoing, SendResult } from "../../src/chat/platform.ts";
import type { Seat, Shown } from "../fakes/chat.ts";

type Script = (input: Input, caller: Caller) => Reply | Promise<Reply>;

export const silent = pino({ level: "silent" });

/** A bot that answers each person as a test tells it to, and notes what it is asked and told. */
export class ScriptedBot implements Bot {
  commands: Bot["commands"] = [
    {
      name: "follow",
      description: "Follow a feed",
      permission: "manage",
      options: [
        { name: "url", description: "Its address", kind: "text", required: true, suggests: true },
        { name: "channel", description: "Where", kind: "channel" },
      ],
    },
    { name: "feedkeep help", description: "Help", options: [] },
    { name: "feedkeep import", description: "Import", options: [{ name: "file", description: "OPML", kind: "file" }] },
  ];
  shortcuts = [{ id: "save-link", label: "Save for later", description: "Keep a link" }];
  readonly events: PlatformEvent[] = [];
  readonly #asked: { input: Input; caller: Caller }[] = [];
  readonly #scripts = new Map<string, Script>();

  script(seat: Seat, script: Script | Reply): void {
    this.#scripts.set(seat.account.id, typeof script === "function" ? script : () => script);
  }

  /** Has the bot answer a command with these blocks. */
  present(seat: Seat, ...blocks: Block[]): Promise<Shown> {
    this.script(seat, { kind: "message", message: { blocks } });
    return seat.command("feedkeep help");
  }

  asked(seat: Seat): { input: Input; caller: Caller }[] {
    return this.#asked.filter(({ caller }) => caller.account.id === seat.account.id);
  }

  opensForm(input: Input): boolean {
    return input.kind === "control" && input.id.startsWith("open");
  }

  async answer(input: Input, caller: Caller): Promise<Reply> {
    this.#asked.push({ input, caller });
    return this.#scripts.get(caller.account.id)?.(input, caller) ?? { kind: "message", message: say("Done.") };
  }

  async suggest(command: string, option: string, typed: string) {
    return Array.from({ length: 40 }, (_, n) => ({ label: `${command} ${option} ${typed} ${n}`, value: String(n) }));
  }

  async home(): Promise<Message> {
    return say("Home");
  }

  async observe(event: PlatformEvent): Promise<void> {
    this.events.push(event);
  }
}

let keys = 0;

export function outgoing(content: string | Block[], more: Partial<Outgoing> = {}): Outgoing {
  const message = typeof content === "string" ? say(content) : { blocks: content };
  return { key: `key${keys++}`, message, title: "A title", pings: [], categories: [], ...more };
}

export function buttons(...ids: string[]): Block {
  return { kind: "controls", controls: ids.map((id) => ({ kind: "button", id, label: id })) };
}

export function idOf(result: SendResult): string {
  if (result.kind !== "sent") throw new Error(`Not sent: ${JSON.stringify(result)}`);
  return result.messageId;
}

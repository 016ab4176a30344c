// A bot whose answers each test writes for itself, behind the real adapter.
import { pino } from "pino";
import type { CommonOptions } from "../../../adapters/slack/options.ts";
import type { Bot, Caller, Catalog, Input, PlatformEvent, Reply } from "../../../src/chat/bot.ts";
import { type Message, say } from "../../../src/chat/message.ts";
import type { Outgoing } from "../../../src/chat/platform.ts";
import type { Seat } from "../../fakes/chat.ts";

export const options: CommonOptions = { commandPrefix: "", adminsOnly: false, log: pino({ level: "silent" }) };

export const catalog: Catalog = {
  commands: [
    {
      name: "follow",
      description: "Follow a feed",
      options: [
        { name: "url", description: "Its address", kind: "text", required: true },
        { name: "include", description: "Words", kind: "text" },
      ],
    },
    { name: "following", description: "List the follows", options: [] },
    { name: "feedkeep help", description: "Help", options: [] },
    { name: "feedkeep export", description: "Export", options: [] },
  ],
  shortcuts: [{ id: "save-link", label: "Save for later", description: "Keeps the link" }],
};

type Script = (input: Input, caller: Caller) => Reply | Promise<Reply>;

export interface Scripted extends Bot {
  events: PlatformEvent[];
  /** Sets how this person is answered. Anyone else gets their input back as JSON. */
  script(seat: Seat, script: Script): void;
}

export function scriptedBot(): Scripted {
  const scripts = new Map<string, Script>();
  const events: PlatformEvent[] = [];
  return {
    ...catalog,
    events,
    script: (seat, script) => void scripts.set(seat.account.id, script),
    opensForm: (input) => input.kind === "control" && input.id === "form",
    answer: async (input, caller) =>
      scripts.get(caller.account.id)?.(input, caller) ?? reply(say(JSON.stringify(input))),
    suggest: async () => [],
    home: async () => panel("Home"),
    observe: async (event) => void events.push(event),
  };
}

export function reply(message: Message): Reply {
  return { kind: "message", message };
}

/** Each button's id is the kind of reply that it asks for. */
export function panel(text: string): Message {
  const controls = ["message", "update", "form"].map((id) => ({ kind: "button" as const, id, label: id }));
  return { blocks: [...say(text).blocks, { kind: "controls", controls }] };
}

let count = 0;

export function outgoing(message: Message, rest: Partial<Outgoing> = {}): Outgoing {
  return { key: `key${++count}`, message, title: "A title", pings: [], categories: [], ...rest };
}

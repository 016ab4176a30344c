// What the fake Slack knows: workspaces, people, channels, messages and views.
import { OFFERED_SCOPES } from "../../../adapters/slack/manifest.ts";
import type { SendFault } from "../chat.ts";

export type SlackFault = SendFault | "stored-408";

export interface Team {
  id: string;
  name: string;
  botUser: string;
  token: string;
  installed: boolean;
  scopes: string[];
}

export interface Person {
  id: string;
  team: string;
  name: string;
  admin: boolean;
  guest: boolean;
  timeZone: string;
}

export interface Channel {
  id: string;
  team: string;
  name: string;
  private: boolean;
  botInside: boolean;
  /** Set for the bot's DM with this person. */
  user?: string;
  state: "open" | "forbidden" | "archived" | "gone" | "no-history";
  /** Everyone in the workspace is a member, except these. */
  outsiders: Map<string, "nothing" | "view">;
  faults: (SlackFault | "late")[];
  /** Stores the posts that met the fault `late`. */
  latePosts: (() => void)[];
  /** History lacks the messages after this `ts`. */
  historyEndsAt?: string;
  failingChanges?: boolean;
  /** Whether `chat.delete` refuses a message that was sent under another name. */
  keepsCustomized?: boolean;
  attempts: number[];
}

export interface Content {
  text?: string;
  blocks?: any[];
  [other: string]: any;
}

export interface Message {
  ts: string;
  channel: string;
  content: Content;
  pings: string[];
  edits: number;
  /** Set when it was sent under another name than the app's. */
  customized?: boolean;
  /** Set when only this person sees it. */
  onlyFor?: string;
  /** Whether it answered something that the person did. */
  asked?: boolean;
}

export interface View {
  id: string;
  /** The trigger that opened it. */
  trigger?: string;
  user: string;
  team: string;
  content: Content;
  edits: number;
  /** The modal that it was pushed onto. */
  under?: View;
  /** The ways by which the action that opened it could be answered. */
  routes: string[];
}

/** Ends a Web API call with `ok: false`. */
export class Refusal extends Error {
  details: object;
  constructor(code: string, details: object = {}) {
    super(code);
    this.details = details;
  }
}

export class World {
  origin = "";
  teams = ["One", "Two"].map(
    (name, index): Team => ({
      id: `T000${index + 1}`,
      name: `Team ${name}`,
      botUser: `U0BOT${index + 1}`,
      token: `xoxb-fake-${index + 1}`,
      installed: index === 0,
      scopes: [...OFFERED_SCOPES],
    }),
  );
  people = new Map<string, Person>();
  channels = new Map<string, Channel>();
  groups: { id: string; handle: string; name: string; disabled: boolean }[] = [];
  messages = new Map<string, Message>();
  views = new Map<string, View>();
  files = new Map<string, { name: string; content: Buffer; channel?: string }>();
  violations: string[] = [];
  /** The name of each Web API method that was called. */
  calls: string[] = [];
  #count = 1000;
  #micros = 0;

  newId(prefix: string): string {
    return `${prefix}${++this.#count}`;
  }

  /** Keeps `newId` from giving out an id that an earlier run made. */
  reserve(id: string): void {
    this.#count = Math.max(this.#count, Number(id.slice(1)));
  }

  newTs(): string {
    this.#micros = Math.max(this.#micros + 1, Date.now() * 1000);
    return `${Math.floor(this.#micros / 1e6)}.${String(this.#micros % 1e6).padStart(6, "0")}`;
  }

  team(id: string): Team {
    return this.teams.find((team) => team.id === id)!;
  }

  addPerson(team: string, id = this.newId("U")): Person {
    const person = { id, team, name: `Person ${id.slice(1)}`, admin: true, guest: false, timeZone: "UTC" };
    this.people.set(id, person);
    return person;
  }

  addChannel(team: string, traits: Partial<Channel> = {}): Channel {
    const id = traits.id ?? this.newId(traits.user ? "D" : "C");
    const channel: Channel = {
      id,
      team,
      name: `room-${id.slice(1)}`,
      private: false,
      botInside: true,
      state: "open",
      outsiders: new Map(),
      faults: [],
      latePosts: [],
      attempts: [],
      ...traits,
    };
    this.channels.set(id, channel);
    return channel;
  }

  direct(team: string, user: string): Channel {
    const known = [...this.channels.values()].find((channel) => channel.user === user && channel.team === team);
    return known ?? this.addChannel(team, { user, private: true });
  }

  /** A channel as the bot's token finds it. */
  visible(team: Team, id: string): Channel {
    const channel = this.channels.get(id);
    if (channel?.team !== team.id || channel.state === "gone" || (channel.private && !channel.botInside)) {
      throw new Refusal("channel_not_found");
    }
    return channel;
  }

  isMember(user: string, channel: Channel): boolean {
    if (channel.user) return channel.user === user;
    return this.people.get(user)?.team === channel.team && !channel.outsiders.has(user);
  }

  messagesIn(channel: string): Message[] {
    return [...this.messages.values()].filter((message) => message.channel === channel);
  }

  replies(message: Message): Message[] {
    return this.messagesIn(message.channel).filter(({ content }) => content.thread_ts === message.ts);
  }

  /** Refuses what a correct bot never sends. */
  violate(code: string, what: string): never {
    this.violations.push(what);
    throw new Refusal(code, { errors: [what] });
  }
}

import { until } from "../../until.ts";
import { type Gateway, Intent } from "./gateway.ts";
import { type Call, enforce, NO_ANSWER, Refusal, type Route, Violation } from "./http.ts";
import { messageFaults, modalFaults, suggestionFaults } from "./limits.ts";
import { applyEdit } from "./messages.ts";
import { type Channel, Flag, flatten, type Stored, type User, type World } from "./world.ts";

export const Type = { command: 2, control: 3, autocomplete: 4, form: 5 };

export interface Act {
  type: number;
  data: object;
  user: User;
  channel: Channel;
  /** The message that a control is on, or that a form was opened from. */
  source?: Stored;
}

export interface Answer {
  stored?: Stored;
  modal?: any;
  choices?: { name: string; value: string }[];
}

/** The first response is stored though its request fails, another process gives it, or a V2 message takes no file. */
export type InteractionFault = "stored-500" | "stored-reset" | "answered-elsewhere" | "no-v2-file";

interface Pending extends Act {
  id: string;
  sentAt: number;
  acknowledged: boolean;
  fault?: InteractionFault;
  /** By id, and as `@original`. */
  messages: Map<string, Stored>;
  settle(answer: Answer | Error): void;
}

/** How the bot marks what is not yet its answer. */
const PROGRESS = "⏳ Still working";

export class Interactions {
  readonly #pending = new Map<string, Pending>();
  /** The private replies, by id. */
  readonly replies = new Map<string, Stored>();
  /** Each report of progress, with who saw it. */
  readonly progress: { userId: string; stored: Stored }[] = [];
  readonly acknowledgements: number[] = [];
  deadlineMs = 3000;
  /** Sends each interaction twice, as the gateway may after a reconnection. */
  redeliver = false;
  /** What goes wrong with each user's next interaction, by user id. */
  readonly faults = new Map<string, InteractionFault>();

  constructor(
    private readonly world: World,
    private readonly gateway: Gateway,
  ) {}

  async perform(act: Act): Promise<Answer> {
    const { world, gateway } = this;
    const { type, data, user, channel, source } = act;
    const { guild_id } = channel;
    await until("the bot to connect to Discord", () => gateway.listeners(guild_id).length > 0);

    const id = world.newId();
    const token = `interaction-${id}`;
    const member = {
      ...world.guilds.get(guild_id ?? "")?.members.get(user.id),
      permissions: String(world.permissions(user.id, channel)),
    };
    const payload = {
      ...{ id, token, type, data, guild_id, channel, channel_id: channel.id, message: source?.message },
      ...(guild_id ? { context: 0, member } : { context: 1, user }),
      application_id: world.applicationId,
      app_permissions: String(world.permissions(world.bot.id, channel)),
      ...{ version: 1, locale: "en-US", entitlements: [], authorizing_integration_owners: { 0: guild_id ?? "0" } },
    };
    return new Promise((resolve, reject) => {
      const settle: Pending["settle"] = (answer) => (answer instanceof Error ? reject(answer) : resolve(answer));
      const pending = { ...act, id, sentAt: performance.now(), acknowledged: false, messages: new Map(), settle };
      this.#pending.set(token, Object.assign(pending, { fault: this.faults.get(user.id) }));
      this.faults.delete(user.id);
      for (let copies = this.redeliver ? 2 : 1; copies > 0; copies--) {
        gateway.dispatch(guild_id, "INTERACTION_CREATE", payload, Intent.none);
      }
      // The immediate lets in a response that arrived in time while this process was busy.
      const expire = (): void => {
        if (pending.acknowledged) return;
        this.#pending.delete(token);
        world.violations.push("An interaction had no response within three seconds");
        settle(new Error("The application did not respond"));
      };
      setTimeout(() => setTimeout(() => setImmediate(expire), 50), this.deadlineMs).unref();
    });
  }

  routes(): Route[] {
    const on =
      (handle: (pending: Pending, call: Call, id: string) => unknown): Route[1] =>
      (call, token = "", id = "") => {
        const pending = this.#pending.get(token);
        if (!pending) throw new Refusal(404, 10062, "Unknown interaction");
        try {
          if (pending.fault === "no-v2-file" && call.files.length > 0 && call.body.flags & Flag.componentsV2)
            throw new Refusal(400, 50035, "Invalid Form Body");
          return handle(pending, call, id);
        } catch (error) {
          if (!pending.fault || error instanceof Violation) pending.settle(error as Error);
          throw error;
        }
      };
    return [
      [/^POST \/interactions\/\d+\/([^/]+)\/callback$/, on((pending, call) => this.#acknowledge(pending, call))],
      [/^POST \/webhooks\/\d+\/([^/]+)$/, on((pending, call) => this.#followUp(pending, call))],
      [
        /^(?:PATCH|DELETE) \/webhooks\/\d+\/([^/]+)\/messages\/(.+)$/,
        on((pending, call, id) => this.#change(pending, call, id)),
      ],
    ];
  }

  #acknowledge(pending: Pending, { body: { type, data }, response }: Call): unknown {
    if (pending.fault === "answered-elsewhere") {
      pending.acknowledged = true;
      pending.settle(new Error("Another process answered"));
    }
    if (pending.acknowledged)
      throw new (pending.fault ? Refusal : Violation)(400, 40060, "Interaction has already been acknowledged.");
    pending.acknowledged = true;
    this.acknowledgements.push(performance.now() - pending.sentAt);
    if (type === 8 && pending.type === Type.autocomplete) {
      enforce(suggestionFaults(data));
      pending.settle({ choices: data.choices });
    } else if (type === 9 && (pending.type === Type.command || pending.type === Type.control)) {
      enforce(modalFaults(data));
      pending.settle({ modal: data });
    } else if (type === 6 && pending.source) {
      pending.messages.set("@original", pending.source);
    } else if (type === 5 && pending.type !== Type.autocomplete) {
      pending.messages.set("@original", this.#addReply(pending, data));
    } else {
      enforce([`a response of type ${type} to an interaction of type ${pending.type}`]);
    }
    if (pending.fault === "stored-500") throw new Refusal(500, 0, "500: Internal Server Error");
    if (pending.fault !== "stored-reset") return undefined;
    response.socket?.resetAndDestroy();
    return NO_ANSWER;
  }

  #followUp(pending: Pending, call: Call): object {
    enforce(pending.acknowledged ? messageFaults(call.body) : ["a follow-up before the first response"]);
    return this.#shown(pending, this.#addReply(pending, call.body), call);
  }

  #change(pending: Pending, call: Call, id: string): object | undefined {
    const stored = pending.messages.get(id);
    if (!stored) throw new Violation(404, 10008, "Unknown Message");
    enforce(stored.message.flags & (Flag.ephemeral | Flag.componentsV2) ? [] : ["a reply that changes a post"]);
    if (call.method === "DELETE") return void pending.messages.delete(id);
    applyEdit(stored, call.body);
    return this.#shown(pending, stored, call);
  }

  #addReply(pending: Pending, body: any): Stored {
    enforce(body?.flags & Flag.ephemeral ? [] : ["a reply that the whole channel sees"]);
    const stored = this.world.draft(pending.channel.id, body);
    stored.message.interaction_metadata = {
      id: pending.id,
      user: pending.user,
      authorizing_integration_owners: { 0: pending.channel.guild_id ?? "0" },
    };
    pending.messages.set(stored.message.id, stored);
    this.replies.set(stored.message.id, stored);
    return stored;
  }

  #shown(pending: Pending, stored: Stored, { files }: Call): object {
    const parts = flatten(stored.message.components);
    // Under Components V2 a file shows only where a component refers to it.
    const referred =
      stored.message.flags & Flag.componentsV2
        ? parts.find(({ type }) => type === 13)?.file.url
        : files[0] && `attachment://${files[0].name}`;
    stored.file = files.find(({ name }) => referred === `attachment://${name}`);
    enforce(
      files.length > 0 !== Boolean(referred) || (referred && !stored.file) ? ["a file without its component"] : [],
    );
    if (parts.some(({ content }) => content?.includes(PROGRESS)))
      this.progress.push({ userId: pending.user.id, stored: { ...stored } });
    else if (pending.fault !== "no-v2-file" || stored.file) pending.settle({ stored });
    return stored.message;
  }
}

// Trigger ids, `response_url`s and views: the ways by which the bot answers a person, and the test that waits on each.
import type { Shown } from "../chat.ts";
import { messageFault, viewFault } from "./limits.ts";
import { pingsIn, showMessage, showView } from "./shown.ts";
import { type Content, type Message, Refusal, type Team, type View, type World } from "./world.ts";

interface Waiter {
  routes: string[];
  user: string;
  /** A form with no `response_url` behind it may close before its answer is ready. */
  orDirect: boolean;
  resolve(shown: Shown): void;
}

interface Hook {
  user: string;
  channel: string;
  uses: number;
  /** The message that was clicked. */
  source?: Message;
}

const TRIGGER_MS = 3000;
const ANSWER_MS = 40_000;

export class Answers {
  #world: World;
  #waiters = new Set<Waiter>();
  #hooks = new Map<string, Hook>();
  #triggers = new Map<string, { user: string; team: string; at: number; over?: View; used?: true }>();
  /** People for whom the usual way of answering has just failed. */
  #stranded = new Set<string>();

  constructor(world: World) {
    this.#world = world;
  }

  newTrigger(user: string, team: string, over?: View): string {
    const id = this.#world.newId("trigger-");
    this.#triggers.set(id, { user, team, at: Date.now(), over });
    return id;
  }

  /** Slack accepts a submission's trigger, but its clients may not show the modal. So the fake takes none. */
  spentTrigger(): string {
    return this.#world.newId("trigger-");
  }

  newResponseUrl(user: string, channel: string, source?: Message): string {
    const url = `${this.#world.origin}/hooks/${this.#world.newId("R")}`;
    this.#hooks.set(url, { user, channel, uses: 0, source });
    return url;
  }

  /** As if half an hour had passed for this person. */
  expire(user: string): void {
    for (const hook of this.#hooks.values()) if (hook.user === user) hook.uses = Number.POSITIVE_INFINITY;
    for (const trigger of this.#triggers.values()) if (trigger.user === user) trigger.at = 0;
  }

  /** Resolves with the first answer by any of these routes that is not a report of progress. */
  wait(user: string, routes: string[], what: string): Promise<Shown> {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => reject(new Error(`Slack got no answer to ${what}`)), ANSWER_MS).unref();
      this.#waiters.add({
        user,
        routes,
        orDirect: what === "view_submission" && !routes.some((route) => this.#hooks.has(route)),
        resolve(shown) {
          clearTimeout(timer);
          resolve(shown);
        },
      });
    });
  }

  #arrive(route: string, shown: Shown): Waiter | undefined {
    const waiter = [...this.#waiters].find(({ routes }) => routes.includes(route));
    if (!waiter || /(Still working|One moment)…$/.test(shown.text)) return undefined;
    this.#waiters.delete(waiter);
    waiter.resolve(shown);
    return waiter;
  }

  store(channel: string, content: Content, traits: Partial<Message> = {}): Message {
    const fault = messageFault(content);
    if (fault) this.#world.violate("invalid_blocks", fault);
    const message = { ts: this.#world.newTs(), channel, content, pings: pingsIn(content), edits: 0, ...traits };
    this.#world.messages.set(message.ts, message);
    return message;
  }

  replace(message: Message, content: Content): void {
    const fault = messageFault(content);
    if (fault) this.#world.violate("invalid_blocks", fault);
    const pings = [...new Set([...message.pings, ...pingsIn(content)])];
    Object.assign(message, { content: { ...message.content, ...content }, pings, edits: message.edits + 1 });
  }

  /** A private message that came by the Web API answers an action only when no other way was left. */
  tell(user: string, channel: string, content: Content): Message {
    const waiter = [...this.#waiters].find((each) => each.user === user);
    const asked = this.#stranded.delete(user) || waiter?.orDirect;
    const message = this.store(channel, content, { onlyFor: user, asked });
    const route = waiter?.routes[0];
    if (asked && route) this.#arrive(route, showMessage(this.#world, message));
    return message;
  }

  respond(url: string, content: Content): void {
    const hook = this.#hooks.get(url);
    if (!hook) this.#world.violate("invalid_url", `an answer to ${url}`);
    if (++hook.uses > 5) {
      if (Number.isFinite(hook.uses)) this.#world.violations.push("a sixth use of a response_url");
      this.#stranded.add(hook.user);
      throw new Refusal("expired_url");
    }
    if (content.response_type === "in_channel") this.#world.violate("invalid_type", "an answer to the whole channel");
    const replaced = content.replace_original === false ? undefined : hook.source;
    if (replaced && !replaced.onlyFor) this.#world.violate("invalid_type", "an answer in place of a post");
    if (replaced) this.replace(replaced, content);
    const message = replaced ?? this.store(hook.channel, content, { onlyFor: hook.user, asked: true });
    this.#arrive(url, showMessage(this.#world, message));
  }

  open(triggerId: string, content: Content, pushed: boolean): View {
    const trigger = this.#triggers.get(triggerId);
    if (!trigger || trigger.used) this.#world.violate("exchanged_trigger_id", "a trigger that is unknown or spent");
    if (Date.now() - trigger.at > TRIGGER_MS) {
      if (!trigger.over) this.#stranded.add(trigger.user);
      throw new Refusal("expired_trigger_id");
    }
    if (pushed !== Boolean(trigger.over)) this.#world.violate("not_found", "views.open and views.push mixed up");
    if (trigger.over?.under?.under) throw new Refusal("push_limit_reached");
    trigger.used = true;
    const { user, team, over: under } = trigger;
    return this.#draw(
      { id: this.#world.newId("V"), user, team, under, content, edits: 0, routes: [], trigger: triggerId },
      triggerId,
    );
  }

  update(id: string, content: Content): View {
    const view = this.#world.views.get(id);
    if (view) return this.#draw({ ...view, content, edits: view.edits + 1 }, id);
    const waiter = [...this.#waiters].find(({ routes }) => routes.includes(id));
    if (waiter) this.#stranded.add(waiter.user);
    throw new Refusal("not_found");
  }

  turnInto(form: View, content: Content, route: string): void {
    this.#draw({ ...form, content }, route);
  }

  publish(team: Team, user: string, content: Content): View {
    const id = homeOf(user);
    const edits = (this.#world.views.get(id)?.edits ?? -1) + 1;
    return this.#draw({ id, user, team: team.id, content, edits, routes: [] }, id);
  }

  #draw(view: View, route: string): View {
    const fault = viewFault(view.content);
    if (fault) this.#world.violate("invalid_arguments", fault);
    this.#world.views.set(view.id, view);
    // A placeholder's update answers the action whose trigger opened it.
    const waiter =
      this.#arrive(route, showView(this.#world, view)) ?? this.#arrive(view.trigger ?? "", showView(this.#world, view));
    view.routes = waiter?.routes ?? view.routes;
    return view;
  }
}

export function homeOf(user: string): string {
  return `VHOME${user}`;
}

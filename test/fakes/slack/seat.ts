// One person at Slack's client: each thing that they do becomes the payload that Slack would send.
import type { ShortcutSpec } from "../../../src/chat/bot.ts";
import type { Seat, Shown } from "../chat.ts";
import { type Answers, homeOf } from "./answers.ts";
import { partsOf } from "./limits.ts";
import type { Link } from "./link.ts";
import { labelOf, showMessage, showView } from "./shown.ts";
import { fill, markUp } from "./typing.ts";
import type { Channel, Message, Person, View, World } from "./world.ts";

export interface SlackSeat extends Seat {
  /** Types a whole command, such as `/follow example.com`. */
  type(line: string): Promise<Shown>;
  /** All that only this person was shown in messages, asked for or not, progress included. */
  seen(): Shown[];
  home(): Promise<Shown>;
}

export interface SeatContext {
  world: World;
  answers: Answers;
  link: Link;
  commandPrefix: string;
  shortcuts(): Promise<readonly ShortcutSpec[]>;
}

const matches = (label: string, wanted: string | RegExp): boolean =>
  typeof wanted === "string" ? label === wanted : wanted.test(label);

export function createSeat(context: SeatContext, person: Person, channel: Channel): SlackSeat {
  const { world, answers, link } = context;
  const { team } = channel;
  const user = person.id;
  const handle = user.toLowerCase();
  const actor = { team: { id: team }, user: { id: user, username: handle, name: handle, team_id: person.team } };

  async function act(
    kind: "slash_commands" | "interactive",
    payload: any,
    form?: View,
    routes = form?.routes ?? [],
  ): Promise<Shown> {
    const earlier = new Set(world.files.keys());
    const ways = [payload.trigger_id, payload.response_url ?? [], routes].flat();
    const [shown] = await Promise.all([
      answers.wait(user, ways, payload.command ?? payload.type),
      link.deliver(kind, payload).then((view) => view && answers.turnInto(form!, view, payload.trigger_id)),
    ]);
    const upload = [...world.files].find(
      ([id, file]) => !earlier.has(id) && world.channels.get(file.channel!)?.user === user,
    )?.[1];
    return upload ? { ...shown, file: { name: upload.name, content: String(upload.content) } } : shown;
  }

  function viewObject({ id, content }: View): object {
    return { ...content, id, team_id: team, app_installed_team_id: team };
  }

  function pressInMessage(message: Message, action: object): object {
    const is_ephemeral = Boolean(message.onlyFor && (message.asked || !world.channels.get(message.channel)?.user));
    return {
      type: "block_actions",
      ...actor,
      actions: [{ block_id: "auto", ...action }],
      trigger_id: answers.newTrigger(user, team),
      response_url: answers.newResponseUrl(user, message.channel, message),
      channel: { id: message.channel },
      container: { type: "message", message_ts: message.ts, channel_id: message.channel, is_ephemeral },
    };
  }

  async function use(on: Shown, control: any, extra: object = {}): Promise<Shown> {
    const { block_id = "auto" } = on.raw.blocks.find((block: any) => partsOf(block).includes(control));
    const action = { type: control.type, action_id: control.action_id, block_id, ...extra };
    const view = world.views.get(on.id);
    const message = world.messages.get(on.id);
    if (!view && !message) throw new Error("What was clicked is no longer shown");
    const payload = message
      ? pressInMessage(message, action)
      : {
          type: "block_actions",
          ...actor,
          actions: [action],
          trigger_id: answers.newTrigger(user, team, view!.content.type === "modal" ? view : undefined),
          container: { type: "view", view_id: on.id },
          view: viewObject(view!),
        };
    if (!control.url) return act("interactive", payload, undefined, view ? [view.id] : []);
    await link.deliver("interactive", payload);
    return on;
  }

  function react(type: string, on: Shown, reaction: string): Promise<void> {
    const item = { type: "message", channel: world.messages.get(on.id)?.channel ?? channel.id, ts: on.id };
    const item_user = world.messages.get(on.id)?.customized ? undefined : world.team(team).botUser;
    return link.emit(team, { type, user, reaction, item, item_user });
  }

  const privately = (): Message[] => [...world.messages.values()].filter(({ onlyFor }) => onlyFor === user);
  const somebodysMessage = (text: string): Message => ({
    ts: world.newTs(),
    channel: channel.id,
    content: { text },
    pings: [],
    edits: 0,
  });

  const seat: SlackSeat = {
    account: { platform: "slack", server: team, id: user },
    get channel() {
      return { platform: "slack" as const, server: team, id: channel.id };
    },
    posts: () =>
      world
        .messagesIn(channel.id)
        .filter(({ onlyFor, content }) => !onlyFor && !content.thread_ts)
        .map((message) => showMessage(world, message)),
    told: () => privately().flatMap((message) => (message.asked ? [] : showMessage(world, message))),
    seen: () => privately().map((message) => showMessage(world, message)),

    type(line) {
      const [, command, text] = /^(\S+) ?(.*)$/s.exec(line)!;
      return act("slash_commands", {
        command,
        text: markUp(text!),
        team_id: team,
        channel_id: channel.id,
        user_id: user,
        user_name: handle,
        trigger_id: answers.newTrigger(user, team),
        response_url: answers.newResponseUrl(user, channel.id),
      });
    },

    // A file cannot be typed, so it goes into the form that the command opens.
    async command(name, options = {}) {
      const typed = Object.entries(options).flatMap(([key, value]) =>
        typeof value === "string" ? `${key}:"${value}"` : [],
      );
      const uploads = Object.entries(options).filter(([, value]) => typeof value !== "string");
      const shown = await seat.type([`/${context.commandPrefix}${name}`, ...typed].join(" "));
      return shown.form && uploads.length > 0 ? seat.submit(shown, Object.fromEntries(uploads)) : shown;
    },

    async click(on, label, nth = 0) {
      const button = partsOf(on.raw.blocks).filter((part) => part.type === "button" && matches(labelOf(part), label))[
        nth
      ];
      if (!button) throw new Error(`No button ${label} among ${on.buttons.join(", ")} under: ${on.text}`);
      return use(on, button);
    },

    async choose(on, label) {
      for (const menu of partsOf(on.raw.blocks).filter(({ type }) => type === "static_select")) {
        const selected_option = menu.options.find((option: any) => matches(option.text.text, label));
        if (selected_option) return use(on, menu, { selected_option });
      }
      throw new Error(`No choice ${label} among ${on.choices.join(", ")}`);
    },

    async submit(form, values) {
      const view = world.views.get(form.id);
      if (!view || !form.form) throw new Error(`No open form, but: ${form.text}`);
      const unknown = Object.keys(values).find((name) => !(name in form.form!));
      if (unknown) throw new Error(`The form has no field ${unknown}`);
      const state = view.content.blocks!.map(({ block_id, element, optional }) => {
        const value = values[block_id] ?? form.form![block_id]!;
        if (!optional && !value) throw new Error(`Slack would not submit the form without ${block_id}`);
        return [block_id, { [element.action_id]: fill(world, element, value) }];
      });
      world.views.delete(view.id);
      const payload = {
        type: "view_submission",
        ...actor,
        trigger_id: answers.spentTrigger(),
        view: { ...viewObject(view), state: { values: Object.fromEntries(state) } },
        response_urls: [],
      };
      return act("interactive", payload, view);
    },

    press(action_id, value) {
      const action = value === undefined ? { type: "button" } : { type: "static_select", selected_option: { value } };
      return act("interactive", pressInMessage(somebodysMessage(""), { ...action, action_id }));
    },

    // The bot keeps the form's response address in its metadata, and the one of an earlier run leads nowhere.
    reopen(raw) {
      const route = answers.newResponseUrl(user, channel.id);
      const private_metadata = raw.private_metadata.replace(/http:[^"]+\/hooks\/\w+/, route);
      const view = {
        id: world.newId("V"),
        user,
        team,
        content: { ...raw, private_metadata },
        edits: 0,
        routes: [route],
      };
      world.views.set(view.id, view);
      return showView(world, view);
    },

    react: (on, emoji = "bookmark") => react("reaction_added", on, emoji),
    unreact: (on, emoji = "bookmark") => react("reaction_removed", on, emoji),

    async shortcut(label, messageText) {
      const callback_id = (await context.shortcuts()).find((each) => each.label === label)?.id;
      if (!callback_id) throw new Error(`The app has no shortcut ${label}`);
      const source = somebodysMessage(markUp(messageText));
      return act("interactive", {
        type: "message_action",
        ...actor,
        callback_id,
        channel: { id: channel.id },
        message: { type: "message", ts: source.ts, user: "U0SOMEBODY", ...source.content },
        trigger_id: answers.newTrigger(user, team),
        response_url: answers.newResponseUrl(user, channel.id, source),
      });
    },

    async home() {
      const opened = { type: "app_home_opened", tab: "home", user, channel: world.direct(team, user).id };
      const [shown] = await Promise.all([
        answers.wait(user, [homeOf(user)], "opening the Home tab"),
        link.emit(team, opened),
      ]);
      return shown;
    },
  };
  return seat;
}

import type { ChannelRef } from "../../../src/chat/refs.ts";
import { until } from "../../until.ts";
import type { Seat, Shown, Upload } from "../chat.ts";
import { type Gateway, Intent } from "./gateway.ts";
import { type Answer, type Interactions, Type } from "./interactions.ts";
import { show, showModal } from "./shown.ts";
import { type Channel, Flag, flatten, Kind, type Stored, type User, type World } from "./world.ts";

export interface DiscordSeat extends Seat {
  /** What autocomplete offers for an option. */
  suggest(command: string, option: string, typed: string): Promise<{ name: string; value: string }[]>;
  /** The reports of progress that this person saw. */
  progress(): Shown[];
  /** Writes a message of their own in the channel. */
  write(text: string): Shown;
}

export interface SeatContext {
  world: World;
  gateway: Gateway;
  interactions: Interactions;
  origin: string;
}

const EMOJI = { bookmark: "🔖", star: "⭐" };

export function refTo({ id, guild_id = "" }: Channel): ChannelRef {
  return { platform: "discord", server: guild_id, id };
}

export function createSeat(
  { world, gateway, interactions, origin }: SeatContext,
  user: User,
  channel: Channel,
): DiscordSeat {
  const openedFrom = new Map<string, Stored | undefined>();
  const isNote = ({ message }: Stored): boolean => Boolean(message.flags & Flag.componentsV2);
  const matches = (label: string | RegExp) => (part: any) =>
    typeof label === "string" ? part.label === label : label.test(part.label);

  function perform(type: number, data: object, source?: Stored): Promise<Answer> {
    return interactions.perform({
      type,
      data,
      user,
      source,
      channel: world.channels.get(source?.message.channel_id ?? "") ?? channel,
    });
  }

  async function act(type: number, data: object, source?: Stored): Promise<Shown> {
    const { stored, modal } = await perform(type, data, source);
    if (stored) return show(world, stored);
    const id = world.newId();
    openedFrom.set(id, source);
    return showModal(id, modal);
  }

  function sourceOf({ id, raw }: Shown): Stored {
    return interactions.replies.get(id) ?? world.messagesIn(raw.channel_id).find(({ message }) => message.id === id)!;
  }

  function attach(upload: Upload, attachments: Record<string, object>): string {
    const id = world.newId();
    const bytes = Buffer.from(upload.content);
    world.uploads.set(`/attachments/${id}`, bytes);
    attachments[id] = { id, filename: upload.name, size: bytes.length, url: `${origin}/attachments/${id}` };
    return id;
  }

  /** Discord's client sends only what the bot has registered. */
  async function invocation(name: string, values: Record<string, string | Upload>, focused?: string): Promise<object> {
    const [top, sub] = name.split(" ");
    const command = await registered(top!);
    const spec = sub ? command.options.find((option: any) => option.name === sub) : command;
    if (!spec) throw new Error(`/${name} is not registered`);
    const attachments = {};
    const options = Object.entries(values).map(([name, given]) => {
      const option = spec.options?.find((option: any) => option.name === name);
      if (!option || (name === focused && !option.autocomplete)) throw new Error(`No such option: ${name}`);
      const value =
        typeof given !== "string"
          ? attach(given, attachments)
          : option.type === 7
            ? given.replace(/[<#>]/g, "")
            : given;
      return { name, type: option.type, value, ...(name === focused && { focused: true }) };
    });
    const nested = sub ? [{ type: 1, name: sub, options }] : options;
    return { id: world.newId(), type: 1, name: top, options: nested, resolved: { attachments } };
  }

  async function registered(name: string): Promise<any> {
    await until("the bot to register its commands", () => world.commands.length > 0);
    const command = world.commands.find((command) => command.name === name);
    if (!command) throw new Error(`${name} is not registered`);
    return command;
  }

  async function react({ id, raw }: Shown, emoji: keyof typeof EMOJI, added: boolean): Promise<void> {
    const { guild_id } = world.channels.get(raw.channel_id)!;
    await until("the bot to connect to Discord", () => gateway.listeners(guild_id).length > 0);
    const reaction = {
      guild_id,
      user_id: user.id,
      channel_id: raw.channel_id,
      message_id: id,
      emoji: { id: null, name: EMOJI[emoji] },
    };
    gateway.dispatch(
      guild_id,
      added ? "MESSAGE_REACTION_ADD" : "MESSAGE_REACTION_REMOVE",
      { ...reaction, type: 0, burst: false, ...(added && { message_author_id: raw.author.id }) },
      guild_id ? Intent.guildReactions : Intent.directReactions,
    );
  }

  return {
    account: { platform: "discord", server: "", id: user.id },
    channel: refTo(channel),
    posts() {
      const holders =
        channel.type === Kind.forum
          ? world.channelsOf(channel.guild_id!).filter(({ parent_id }) => parent_id === channel.id)
          : [channel];
      return holders
        .flatMap(({ id }) => world.messagesIn(id))
        .filter((stored) => (stored.message.author === world.bot || stored.message.webhook_id) && !isNote(stored))
        .map((stored) => show(world, stored));
    },
    told: () =>
      world
        .messagesIn(world.directChannel(user).id)
        .filter(isNote)
        .map((stored) => show(world, stored)),
    progress: () =>
      interactions.progress.filter(({ userId }) => userId === user.id).map(({ stored }) => show(world, stored)),
    write(content) {
      const stored = world.draft(channel.id, { content }, user);
      world.messagesIn(channel.id).push(stored);
      return show(world, stored);
    },

    command: async (name, options = {}) => act(Type.command, await invocation(name, options)),
    suggest: async (name, option, typed) =>
      (await perform(Type.autocomplete, await invocation(name, { [option]: typed }, option))).choices!,

    async click(on, label, nth = 0) {
      const button = flatten(on.raw.components)
        .filter(({ type }) => type === 2)
        .filter(matches(label))[nth];
      if (!button?.custom_id) throw new Error(`No button ${label} to press among: ${on.buttons.join(", ")}`);
      return act(Type.control, { component_type: 2, custom_id: button.custom_id }, sourceOf(on));
    },

    async choose(on, label) {
      const menu = flatten(on.raw.components).find(({ options }) => options?.some(matches(label)));
      if (!menu) throw new Error(`No choice ${label} among: ${on.choices.join(", ")}`);
      const values = [menu.options.find(matches(label)).value];
      return act(Type.control, { component_type: 3, custom_id: menu.custom_id, values }, sourceOf(on));
    },

    press(custom_id, value) {
      const data = value === undefined ? { component_type: 2 } : { component_type: 3, values: [value] };
      return act(Type.control, { ...data, custom_id }, world.draft(channel.id, { flags: Flag.ephemeral }));
    },

    async submit({ id, raw, form, text }, values) {
      if (!form) throw new Error(`Not a form: ${text}`);
      const stray = Object.keys(values).find((name) => !(name in form));
      if (stray) throw new Error(`No field ${stray} among: ${Object.keys(form).join(", ")}`);
      const attachments = {};
      const components = raw.components.map(({ component: { type, custom_id } }: any) => {
        const given = values[custom_id] ?? form[custom_id]!;
        const value = typeof given === "string" ? given : attach(given, attachments);
        return {
          type: 18,
          component: { type, custom_id, ...(type === 4 ? { value } : { values: [value].filter(Boolean) }) },
        };
      });
      return act(Type.form, { custom_id: raw.custom_id, components, resolved: { attachments } }, openedFrom.get(id));
    },

    reopen: (raw) => showModal(world.newId(), raw),

    react: (on, emoji = "bookmark") => react(on, emoji, true),
    unreact: (on, emoji = "bookmark") => react(on, emoji, false),

    async shortcut(name, content) {
      await registered(name);
      const { message } = world.draft(channel.id, { content }, world.addUser());
      const resolved = { messages: { [message.id]: message } };
      return act(Type.command, { id: world.newId(), type: 3, name, target_id: message.id, resolved });
    },
  };
}

// What exists in the fake Discord, in the shapes that its API gives.

export const Bit = {
  manageChannels: 1n << 4n,
  view: 1n << 10n,
  send: 1n << 11n,
  manageMessages: 1n << 13n,
  embed: 1n << 14n,
  history: 1n << 16n,
  mentionAll: 1n << 17n,
  connect: 1n << 20n,
  manageWebhooks: 1n << 29n,
  manageThreads: 1n << 34n,
  openThreads: 1n << 35n,
  sendInThreads: 1n << 38n,
};
export const Kind = {
  text: 0,
  direct: 1,
  voice: 2,
  category: 4,
  announcement: 5,
  thread: 11,
  privateThread: 12,
  forum: 15,
};
export const Flag = { suppressEmbeds: 1 << 2, ephemeral: 1 << 6, componentsV2: 1 << 15 };

export interface User {
  id: string;
  username: string;
  global_name: string | null;
  discriminator: "0";
  avatar: string | null;
  bot?: boolean;
}

interface Member {
  user: User;
  roles: string[];
  joined_at: string;
  communication_disabled_until?: string;
}

export interface Guild {
  id: string;
  name: string;
  owner_id: string;
  roles: { id: string; name: string; permissions: string; mentionable: boolean; position: number }[];
  members: Map<string, Member>;
}

export interface Channel {
  id: string;
  type: number;
  name?: string;
  guild_id?: string;
  parent_id?: string;
  owner_id?: string;
  flags?: number;
  recipients?: User[];
  permission_overwrites?: { id: string; type: 0 | 1; allow: string; deny: string }[];
  available_tags?: { id: string; name: string; moderated: boolean }[];
  applied_tags?: string[];
  thread_metadata?: { archived: boolean; locked: boolean; archive_timestamp: string; auto_archive_duration: number };
}

export interface Message {
  id: string;
  channel_id: string;
  type: number;
  author: User;
  timestamp: string;
  content: string;
  embeds: any[];
  components: any[];
  flags: number;
  interaction_metadata?: { id: string; user: User; authorizing_integration_owners: Record<string, string> };
  webhook_id?: string;
  application_id?: string;
}

export interface Webhook {
  id: string;
  type: 1;
  name: string;
  channel_id: string;
  token: string;
  application_id: string | null;
}

/** A message, with the state that Discord keeps for it but does not return. */
export interface Stored {
  message: Message;
  pings: string[];
  edits: number;
  published: boolean;
  file?: { name: string; content: string };
}

const EPOCH = 1_420_070_400_000n;
const EVERYONE = Bit.view | Bit.send | Bit.history | Bit.embed | Bit.sendInThreads | Bit.connect;

export class World {
  #lastId = 0n;
  readonly users = new Map<string, User>();
  readonly guilds = new Map<string, Guild>();
  readonly channels = new Map<string, Channel>();
  readonly deleted = new Set<string>();
  readonly closedDms = new Set<string>();
  /** The channels whose messages cannot be changed for now. */
  readonly failingChanges = new Set<string>();
  /** The channels in which the next publishing is refused. */
  readonly refusingPublish = new Set<string>();
  /** As `thread/user`. */
  readonly threadMembers = new Set<string>();
  readonly webhooks = new Map<string, Webhook>();
  readonly uploads = new Map<string, Uint8Array>();
  readonly violations: string[] = [];
  readonly #messages = new Map<string, Stored[]>();
  readonly bot = this.addUser("Feedkeep", true);
  /** Differs from the bot's own id, as it does for older applications. */
  readonly applicationId = this.newId();
  readonly token = `${btoa(this.bot.id).replaceAll("=", "")}.made-up.token-for-tests`;
  commands: any[] = [];

  newId(): string {
    const now = (BigInt(Date.now()) - EPOCH) << 22n;
    this.#lastId = now > this.#lastId ? now : this.#lastId + 1n;
    return String(this.#lastId);
  }

  addUser(name = `Person ${this.users.size}`, bot = false, id = this.newId()): User {
    const username = bot ? name : name.toLowerCase().replace(" ", "");
    const user: User = {
      id,
      username,
      global_name: bot ? null : name,
      discriminator: "0",
      avatar: null,
      bot,
    };
    this.users.set(user.id, user);
    return user;
  }

  /** With two shards, the first server is on shard 0 and the second on shard 1. */
  addGuild(name: string): Guild {
    const id = String((200_000_000_000n + BigInt(this.guilds.size)) << 22n);
    const everyone = { id, name: "@everyone", permissions: String(EVERYONE), mentionable: false, position: 0 };
    const guild: Guild = { id, name, owner_id: this.newId(), roles: [everyone], members: new Map() };
    this.guilds.set(id, guild);
    this.addRole(guild, "Feedkeep", Bit.mentionAll | Bit.openThreads | Bit.manageWebhooks);
    this.addRole(guild, "Managers", Bit.manageChannels);
    this.join(guild, this.bot, "Feedkeep");
    return guild;
  }

  addRole(guild: Guild, name: string, permissions: bigint, mentionable = false): Guild["roles"][number] {
    const role = {
      id: this.newId(),
      name,
      permissions: String(permissions),
      mentionable,
      position: guild.roles.length,
    };
    guild.roles.push(role);
    return role;
  }

  join(guild: Guild, user: User, roleName?: string): void {
    const roles = guild.roles.filter(({ name }) => name === roleName).map(({ id }) => id);
    guild.members.set(user.id, { user, roles, joined_at: new Date().toISOString() });
  }

  addChannel(fields: Omit<Channel, "id">, id = this.newId()): Channel {
    const channel: Channel = { id, ...fields };
    if (isThread(channel)) {
      const archive_timestamp = new Date().toISOString();
      channel.thread_metadata = { archived: false, locked: false, archive_timestamp, auto_archive_duration: 1440 };
    } else if (channel.guild_id) {
      channel.permission_overwrites = [];
    }
    this.channels.set(id, channel);
    return channel;
  }

  directChannel(user: User): Channel {
    const existing = [...this.channels.values()].find(({ recipients }) => recipients?.[0]?.id === user.id);
    return existing ?? this.addChannel({ type: Kind.direct, recipients: [user] });
  }

  channelsOf(guildId: string): Channel[] {
    return [...this.channels.values()].filter(({ id, guild_id }) => guild_id === guildId && !this.deleted.has(id));
  }

  /** Oldest first. */
  messagesIn(channelId: string): Stored[] {
    if (!this.#messages.has(channelId)) this.#messages.set(channelId, []);
    return this.#messages.get(channelId)!;
  }

  /** Makes a message without putting it in its channel. */
  draft(channelId: string, body: Partial<Message>, author = this.bot, id = this.newId()): Stored {
    const { content = "", embeds = [], components = [], flags = 0 } = body;
    const timestamp = new Date().toISOString();
    const message = { id, channel_id: channelId, type: 0, author, timestamp, content, embeds, components, flags };
    return { message, pings: [], edits: 0, published: false };
  }

  overwrite(channel: Channel, id: string, change: { allow?: bigint; deny?: bigint }): void {
    const ruling = this.#ruling(channel);
    const type = this.users.has(id) ? 1 : 0;
    ruling.permission_overwrites = [
      ...ruling.permission_overwrites!.filter((overwrite) => overwrite.id !== id),
      { id, type, allow: String(change.allow ?? 0n), deny: String(change.deny ?? 0n) },
    ];
  }

  permissions(userId: string, channel: Channel): bigint {
    const guild = this.guilds.get(channel.guild_id ?? "");
    if (!guild) return EVERYONE;
    const member = guild.members.get(userId);
    if (!member || (channel.type === Kind.privateThread && !this.threadMembers.has(`${channel.id}/${userId}`)))
      return 0n;
    const holders = [guild.id, ...member.roles, userId];
    let bits = guild.roles.reduce((all, role) => all | (holders.includes(role.id) ? BigInt(role.permissions) : 0n), 0n);
    for (const holder of holders) {
      const overwrite = this.#ruling(channel).permission_overwrites!.find(({ id }) => id === holder);
      if (overwrite) bits = (bits & ~BigInt(overwrite.deny)) | BigInt(overwrite.allow);
    }
    if (member.communication_disabled_until) bits &= Bit.view | Bit.history;
    return bits & Bit.view ? bits : 0n;
  }

  botMay(channel: Channel, bit: bigint): boolean {
    return (this.permissions(this.bot.id, channel) & bit) === bit;
  }

  #ruling(channel: Channel): Channel {
    return isThread(channel) ? this.channels.get(channel.parent_id!)! : channel;
  }
}

export function isThread({ type }: Channel): boolean {
  return type === Kind.thread || type === Kind.privateThread;
}

/** Every component in a tree of them, in reading order. */
export function flatten(components: any[] = []): any[] {
  return components.flatMap((part) => [
    part,
    ...flatten([...(part.components ?? []), part.component, part.accessory].filter(Boolean)),
  ]);
}

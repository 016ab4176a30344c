export type PlatformName = "discord" | "slack" | "terminal" | "web";

/** Where posts go: a channel, thread, forum or DM. */
export interface ChannelRef {
  platform: PlatformName;
  /** The Discord server or Slack workspace. Empty for a Discord DM, the terminal and the web. */
  server: string;
  id: string;
}

/** One person on one platform. */
export interface Account {
  platform: PlatformName;
  /** The Slack workspace. Empty elsewhere, because a Discord account is the same in every server. */
  server: string;
  id: string;
}

export const TERMINAL_CHANNEL: ChannelRef = { platform: "terminal", server: "", id: "terminal" };
/** Whoever runs the bot. */
export const TERMINAL_ACCOUNT: Account = { platform: "terminal", server: "", id: "you" };

/** How Discord's own links write "no server". */
const NO_SERVER = "@me";

/** Reads `discord:GUILD/ID`, `slack:TEAM/ID` or `terminal`. */
export function parseChannel(text: string): ChannelRef | null {
  if (text === "terminal") return TERMINAL_CHANNEL;
  const [, guild, channel] = /^discord:(\d+|@me)\/(\d+)$/.exec(text) ?? [];
  if (guild && channel) return { platform: "discord", server: guild === NO_SERVER ? "" : guild, id: channel };
  const [, team, conversation] = /^slack:([A-Z0-9]+)\/([A-Z0-9]+)$/.exec(text) ?? [];
  return team && conversation ? { platform: "slack", server: team, id: conversation } : null;
}

export function formatChannel({ platform, server, id }: ChannelRef): string {
  return platform === "terminal" ? platform : `${platform}:${server || NO_SERVER}/${id}`;
}

export function sameChannel(a: ChannelRef, b: ChannelRef): boolean {
  return a.platform === b.platform && a.server === b.server && a.id === b.id;
}

/** Names an account in the keys of rate limits and as the owner of control state. The result is stored. */
export function accountKey({ platform, server, id }: Account): string {
  return `${platform}:${server}:${id}`;
}

/** The account with this id among the people of a channel. Only Slack's accounts belong to one server. */
export function accountIn({ platform, server }: Pick<ChannelRef, "platform" | "server">, id: string): Account {
  return { platform, server: platform === "slack" ? server : "", id };
}

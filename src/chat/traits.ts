import type { ChannelRef, PlatformName } from "./refs.ts";

/** How platforms differ, for code outside the adapters. Ask this table instead of comparing a platform's name. */
interface PlatformTraits {
  /** Its only user is whoever runs the bot, so ALLOWED_SERVERS does not apply and there is nobody to share with. */
  operatorOnly: boolean;
  /** The bot can show one user a message inside a channel unasked. Otherwise such a message arrives as a DM. */
  ephemeralMessages: boolean;
  /** It hands typed emoji over as `:rocket:`, and release 0.1.0 stored them so. */
  namesEmoji?: true;
  /** It suggests values while an option is typed. */
  autocompletes?: true;
  /** It draws a bar beside a card, in the colour of the option `color`. */
  coloredCards?: true;
  /** What its users call a server. */
  serverNoun: "server" | "workspace";
  /** Tells a user without `Rights.manage` who may change a channel's follows. */
  whoMayManage?: string;
  /** The permission that the bot needs to open a thread, if there is one. */
  threadPermission?: string;
  /** The link that opens a message. */
  messageUrl?(channel: ChannelRef, messageId: string): string;
}

/** How a link to a Slack message begins, until the Slack adapter puts the workspace's own address in its place. */
export const SLACK_ARCHIVES = "https://slack.com/archives/";

export const PLATFORM_TRAITS: Record<PlatformName, PlatformTraits> = {
  discord: {
    operatorOnly: false,
    ephemeralMessages: false,
    autocompletes: true,
    coloredCards: true,
    serverNoun: "server",
    whoMayManage: "You need the Manage Channels permission in that channel to change its feeds. Ask a moderator.",
    threadPermission: "Create Public Threads",
    messageUrl: ({ server, id }, messageId) => `https://discord.com/channels/${server || "@me"}/${id}/${messageId}`,
  },
  slack: {
    operatorOnly: false,
    ephemeralMessages: true,
    namesEmoji: true,
    serverNoun: "workspace",
    messageUrl: ({ id }, ts) => `${SLACK_ARCHIVES}${id}/p${ts.replace(".", "")}`,
    whoMayManage: "Only members of that channel may change its feeds, or only admins where the bot is set up that way.",
  },
  terminal: { operatorOnly: true, ephemeralMessages: true, serverNoun: "server" },
  web: { operatorOnly: false, ephemeralMessages: false, serverNoun: "server" },
};

import type { Catalog, CommandSpec } from "../../src/chat/bot.ts";
import { truncate } from "../../src/text/truncate.ts";

/** The scopes that every installation needs. */
export const SCOPES = [
  "commands",
  "chat:write",
  // Reactions and history reach only members, so the bot joins a channel rather than post from outside.
  "channels:join",
  "channels:read",
  "groups:read",
  "im:read",
  "im:write",
  // For `Sender.find`, which checks whether an unconfirmed send arrived.
  "channels:history",
  "groups:history",
  "im:history",
  "reactions:read",
  // Names, time zones, admins and mentions.
  "users:read",
  "usergroups:read",
  // Imports and exports.
  "files:read",
  "files:write",
];

/** Only `sender:feed` needs it, so an installation without it gets no warning. */
export const CUSTOMIZE_SCOPE = "chat:write.customize";

/** What a new installation is asked for. */
export const OFFERED_SCOPES = [...SCOPES, CUSTOMIZE_SCOPE];

export const EVENTS = [
  "app_home_opened",
  "app_uninstalled",
  "channel_deleted",
  "channel_id_changed",
  "channel_left",
  "channel_unarchive",
  "group_deleted",
  "group_left",
  "group_unarchive",
  "member_joined_channel",
  "reaction_added",
  "reaction_removed",
  "tokens_revoked",
] as const;

export const PATHS = { events: "/slack/events", install: "/slack/install", redirect: "/slack/oauth_redirect" };

export function joinUrl(publicUrl: string, path: string): string {
  return publicUrl.replace(/\/+$/, "") + path;
}

/**
 * With `publicUrl`, an app that many workspaces can install; otherwise one for Socket Mode. `signInUrl` is the
 * redirect address of Continue with Slack.
 */
export function slackManifest(
  catalog: Catalog,
  options: { commandPrefix: string; publicUrl?: string; signInUrl?: string },
): object {
  const { commandPrefix, publicUrl, signInUrl } = options;
  const redirectUrls = [publicUrl && joinUrl(publicUrl, PATHS.redirect), signInUrl].filter(Boolean);
  const url = publicUrl ? joinUrl(publicUrl, PATHS.events) : undefined;
  const commandNames = new Set(catalog.commands.map(firstWord));
  const shortcuts = catalog.shortcuts.map(({ id, label, description }) => ({
    type: "message",
    callback_id: id,
    name: truncate(label, 24),
    description: truncate(description, 150),
  }));
  return {
    display_information: {
      name: "Feedkeep",
      description: "Posts what is new in your feeds, and keeps what you want to read later.",
    },
    features: {
      bot_user: { display_name: "Feedkeep", always_online: true },
      // A read-only Messages tab would take no slash commands.
      app_home: { home_tab_enabled: true, messages_tab_enabled: true, messages_tab_read_only_enabled: false },
      slash_commands: [...commandNames].map((commandName) => ({
        command: `/${commandPrefix}${commandName}`,
        ...describe(catalog.commands.filter((command) => firstWord(command) === commandName)),
        should_escape: true,
        url,
      })),
      ...(shortcuts.length > 0 && { shortcuts }),
    },
    oauth_config: {
      scopes: { bot: OFFERED_SCOPES },
      ...(redirectUrls.length > 0 && { redirect_urls: redirectUrls }),
    },
    settings: {
      socket_mode_enabled: !publicUrl,
      interactivity: { is_enabled: true, request_url: url },
      event_subscriptions: { bot_events: EVENTS, request_url: url },
      org_deploy_enabled: false,
      token_rotation_enabled: false,
    },
  };
}

/** Opens Slack's page for creating an app, filled in. */
export function createAppLink(manifest: object): string {
  // A terminal may end a clickable link at an apostrophe, which `encodeURIComponent` leaves as it is.
  const encoded = encodeURIComponent(JSON.stringify(manifest)).replaceAll("'", "%27");
  return `https://api.slack.com/apps?new_app=1&manifest_json=${encoded}`;
}

function firstWord({ name }: CommandSpec): string {
  return name.replace(/ .*/, "");
}

/** Slack has no subcommands, so those that share a first word are one command. */
function describe(commands: CommandSpec[]): { description: string; usage_hint?: string } {
  const topLevel = commands.find(({ name }) => !name.includes(" "));
  if (!topLevel) {
    const subcommands = commands.map(({ name }) => name.replace(/^\S+ /, ""));
    return { description: "Help, and everything else that Feedkeep does", usage_hint: subcommands.join(" | ") };
  }
  const hints = topLevel.options
    .filter(({ kind, section }) => kind !== "file" && !section)
    .map(({ name, required }, index) => {
      const typed = index === 0 ? name : `${name}:…`;
      return required ? typed : `[${typed}]`;
    });
  const firstOfSections = topLevel.options.filter(
    ({ section }, index, all) => section && section !== all[index - 1]?.section,
  );
  hints.push(...firstOfSections.map(({ name }) => `[${name}:…]`), ...(firstOfSections.length > 0 ? ["…"] : []));
  return { description: topLevel.description, usage_hint: hints.join(" ") || undefined };
}

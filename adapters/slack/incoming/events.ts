import type { App, types } from "@slack/bolt";
import type { Bot, PlatformEvent } from "../../../src/chat/bot.ts";
import type { ChannelRef } from "../../../src/chat/refs.ts";
import { NOT_INSTALLED, REMOVED } from "../failures.ts";
import { EVENTS } from "../manifest.ts";
import type { Workspaces } from "../workspaces.ts";

/** Translates Slack's events about reactions, channels and workspaces for `Bot.observe`. */
export function observeEvents(app: App, bot: Bot, workspaces: Workspaces): void {
  for (const type of EVENTS) {
    app.event(type, async ({ event, context }) => {
      const server = context.teamId ?? "";
      if (isUninstall(event)) {
        await workspaces.forget(server);
        await bot.observe({ kind: "access-lost", platform: "slack", server, reason: NOT_INSTALLED });
        return;
      }
      const workspace = await workspaces.find(server);
      const translated = workspace && translate(event, server, workspace.botUser);
      if (translated) await bot.observe(translated);
    });
  }
}

function isUninstall(event: types.SlackEvent): boolean {
  return event.type === "app_uninstalled" || (event.type === "tokens_revoked" && Boolean(event.tokens.bot?.length));
}

function translate(event: types.SlackEvent, server: string, botUser: string): PlatformEvent | null {
  const platform = "slack";
  const ref = (id: string): ChannelRef => ({ platform, server, id });
  const lost = (channelId: string, reason: string): PlatformEvent => ({
    kind: "access-lost",
    platform,
    server,
    channelId,
    reason,
  });
  const restored = (channelId: string): PlatformEvent => ({ kind: "access-restored", platform, server, channelId });
  switch (event.type) {
    case "reaction_added":
    case "reaction_removed": {
      const { reaction: emoji, item, item_user, user, type } = event;
      if ((emoji !== "bookmark" && emoji !== "star") || item.type !== "message") return null;
      if (item_user && item_user !== botUser) return null;
      const added = type === "reaction_added";
      return { kind: "reaction", account: ref(user), channel: ref(item.channel), messageId: item.ts, emoji, added };
    }
    case "channel_id_changed":
      return { kind: "channel-moved", from: ref(event.old_channel_id), to: ref(event.new_channel_id) };
    case "channel_deleted":
    case "group_deleted":
      return lost(event.channel, "The channel was deleted.");
    // Only a public channel can be rejoined without an invitation.
    case "channel_left":
      return { kind: "access-lost", platform, server, channelId: event.channel, reason: REMOVED, stayOut: true };
    case "group_left":
      return lost(event.channel, REMOVED);
    // Archiving is no loss of access: the next send is refused, which pauses the channel and keeps its follows.
    case "channel_unarchive":
    case "group_unarchive":
      return restored(event.channel);
    case "member_joined_channel":
      return event.user === botUser ? restored(event.channel) : null;
    default:
      return null;
  }
}

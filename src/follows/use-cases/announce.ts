import { ensureChannel } from "../../channels/channels.ts";
import type { Caller } from "../../chat/bot.ts";
import type { Span } from "../../chat/message.ts";
import type { ChannelRef } from "../../chat/refs.ts";
import type { Core } from "../../core.ts";
import { queueExtraPost, wakeChannels } from "../../posts/queue.ts";
import type { Db } from "../../store/tables.ts";
import type { Follow } from "../follows.ts";
import { nameInNotices } from "../names.ts";
import { consumeExtraPostLimit, consumeOmissionNotice } from "./channel-flood.ts";

/** The user who changes a channel's follows. */
export type Actor = Pick<Caller, "account" | "name" | "directory">;

export type AnnounceServices = Pick<Core, "store" | "jobs" | "settings">;

export function boldName({ name }: { name: string }): Span {
  return { kind: "strong", text: name };
}

/** As `boldName`, for a message to the whole channel. */
export function announcedName(follow: Follow): Span {
  return boldName({ name: nameInNotices(follow) });
}

/**
 * Runs `change` and, in the same transaction, queues a notice that tells the channel who made it. `change` returns
 * the words after the actor's name ("paused X."), or null when it changed nothing. Returns whether it changed anything.
 */
export async function changeAndAnnounce(
  { store, jobs }: AnnounceServices,
  actor: Actor,
  channel: ChannelRef,
  change: (db: Db, now: number) => Promise<Span[] | null>,
): Promise<boolean> {
  const info = await actor.directory.describe(channel).catch(() => null);
  // In a forum each notice would be a thread, and in a DM there is nobody else to tell.
  const silent = info?.kind === "forum" || info?.kind === "direct";
  const queued = await store.write(async (db) => {
    const now = Date.now();
    const description = await change(db, now);
    if (!description) return [];
    const notice = silent ? null : await noticeWithinLimit(db, actor, channel, description, now);
    // Wake the channel even without a notice, because the change may have made waiting posts due.
    if (!notice) return [{ platform: channel.platform, channelId: (await ensureChannel(db, channel)).id }];
    const text = [`${actor.name} `, ...notice];
    return [await queueExtraPost(db, channel, { kind: "notice", lead: [{ kind: "text", text }] }, now)];
  });
  wakeChannels(jobs, queued);
  return queued.length > 0;
}

async function noticeWithinLimit(
  db: Db,
  { account }: Actor,
  channel: ChannelRef,
  description: Span[],
  now: number,
): Promise<Span[] | null> {
  if (await consumeExtraPostLimit(db, account, now)) return description;
  if (!(await consumeOmissionNotice(db, account, channel, now))) return null;
  return [...description, " They are making many changes, so for ten minutes I will not announce each."];
}

/** Tells the channel of a change that is already committed. */
export async function announce(
  services: AnnounceServices,
  actor: Actor,
  channel: ChannelRef,
  description: Span[],
): Promise<void> {
  await changeAndAnnounce(services, actor, channel, async () => description);
}

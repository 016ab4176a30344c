import type { SendFailure } from "../chat/platform.ts";
import type { ChannelRef, PlatformName } from "../chat/refs.ts";
import { syncFeeds } from "../feeds/feeds.ts";
import type { Db } from "../store/tables.ts";
import { backOff, MINUTE, SECOND } from "../time.ts";
import { type Channel, findChannel } from "./channels.ts";

export const OPEN = { state: "open", reason: null, stateSince: null, told: 0, failures: 0 } as const;

/** A send that timed out may still land, so the channel is not searched for it sooner than this. */
export const SETTLE_MS = 2 * SECOND;

/** One channel, or all of a server's. */
export interface Channels {
  platform: PlatformName;
  server: string;
  channelId?: string;
}

/** Decides when a channel is next tried, and notes a lasting obstacle. */
export async function recordSetback(
  db: Db,
  channel: Channel,
  failure: Exclude<SendFailure, { kind: "refused" }>,
  now: number,
): Promise<void> {
  const update = db.updateTable("channels").where("id", "=", channel.id);
  const failures = channel.failures + 1;
  if (failure.kind === "retry") {
    await update.set({ readyAt: now + Math.ceil(failure.afterMs) }).execute();
  } else if (failure.kind === "unknown" || failure.kind === "offline") {
    await update.set({ failures, readyAt: now + backOff(failures, SETTLE_MS, MINUTE / 2) }).execute();
  } else {
    const { kind: state, reason } = failure;
    const stateSince = channel.state === state ? channel.stateSince : now;
    await update.set({ state, reason, stateSince, failures, readyAt: now + blockedFor(failures) }).execute();
  }
}

/** Discord bans an address that is refused 10,000 times in ten minutes. */
function blockedFor(failures: number): number {
  return backOff(failures, 5 * SECOND, 15 * MINUTE);
}

/** Suspends channels that the bot was removed from. Their queues are kept. */
export async function suspendChannels(db: Db, channels: Channels, reason: string, now: number): Promise<void> {
  await db
    .updateTable("channels")
    .set({ state: "gone", reason, stateSince: now, failures: 4, readyAt: now + blockedFor(4) })
    .where((is) => is.and(columnsOf(channels)))
    .where("state", "<>", "gone")
    .execute();
}

/** Lets closed channels be tried at once. */
export async function retryChannels(db: Db, channels: Channels): Promise<void> {
  await db
    .updateTable("channels")
    .set({ readyAt: 0 })
    .where((is) => is.and(columnsOf(channels)))
    .where("state", "<>", "open")
    .execute();
}

/** Follows a channel to its new id. Follows may have been made under that already. */
export async function moveChannel(db: Db, from: ChannelRef, to: ChannelRef, now: number): Promise<void> {
  const [old, newer] = [await findChannel(db, from), await findChannel(db, to)];
  if (!old || old.id === newer?.id) return;
  if (newer) {
    const followed = db.selectFrom("follows").select("feedId").where("channelId", "=", old.id);
    const posted = db.selectFrom("posts").select("entryId").where("channelId", "=", old.id).where("kind", "=", "auto");
    const follows = db.updateTable("follows").set({ channelId: old.id }).where("channelId", "=", newer.id);
    await follows.where("feedId", "not in", followed).execute();
    const twice = db.selectFrom("posts").select("entryId").where("channelId", "=", newer.id).where("kind", "=", "auto");
    // Of two posts of one entry, a waiting one is dropped; a sent one stays for its buttons.
    const doubled = db.deleteFrom("posts").where("state", "=", "queued").where("kind", "=", "auto");
    await doubled.where("channelId", "=", old.id).where("entryId", "in", twice).execute();
    const moved = db.updateTable("posts").where("channelId", "=", newer.id);
    await moved.set({ kind: "test" }).where("kind", "=", "auto").where("entryId", "in", posted).execute();
    await moved.set({ channelId: old.id }).execute();
    await deleteChannel(db, newer.id, now);
  }
  await db
    .updateTable("channels")
    .set({ ...OPEN, server: to.server, ref: to.id, readyAt: 0 })
    .where("id", "=", old.id)
    .execute();
}

/** With its follows and posts. People's saves are copies, and stay. */
export async function deleteChannel(db: Db, id: number, now: number): Promise<void> {
  const follows = await db.selectFrom("follows").select("feedId").where("channelId", "=", id).execute();
  await db.deleteFrom("channels").where("id", "=", id).execute();
  await syncFeeds(
    db,
    follows.map(({ feedId }) => feedId),
    now,
  );
}

function columnsOf({ platform, server, channelId }: Channels): Partial<Pick<Channel, "platform" | "server" | "ref">> {
  return { platform, server, ...(channelId && { ref: channelId }) };
}

// A channel is `open`, `forbidden` (archived, or closed to the bot) or `gone` (deleted, or the bot was removed).
// A channel that is not open keeps its queue, and is tried again with back-off. Nothing is sent before `readyAt`.
import type { SendFailure } from "../chat/platform.ts";
import type { ChannelRef, PlatformName } from "../chat/refs.ts";
import { earlierBy } from "../store/store.ts";
import type { Db } from "../store/tables.ts";
import { backOff, MINUTE, SECOND } from "../time.ts";
import type { Channel } from "./channels.ts";

const OPEN = { state: "open", reason: null, stateSince: null, told: 0, failures: 0, lostSends: 0 } as const;

/** One channel, or all channels of a server. */
export interface ChannelScope {
  platform: PlatformName;
  server: string;
  channelId?: string;
}

/** `channel` is the row as it was read before the send. */
export async function recordSendSuccess(db: Db, channel: Channel, messageId: string, readyAt: number): Promise<void> {
  const update = db.updateTable("channels").set({ lastMessageId: messageId }).where("id", "=", channel.id);
  // Reopen the channel only if no access-lost event changed its state during the send.
  const reopened = await update
    .set({ ...OPEN, readyAt })
    .where("state", "=", channel.state)
    .executeTakeFirst();
  if (reopened.numUpdatedRows === 0n) await update.execute();
}

/** Sets when the channel is next tried, and closes it when the failure is `forbidden` or `gone`. */
export async function recordSendFailure(
  db: Db,
  channel: Channel,
  failure: Exclude<SendFailure, { kind: "refused" }>,
  now: number,
): Promise<void> {
  if (failure.kind === "retry") return delayChannel(db, channel.id, now + Math.ceil(failure.afterMs));
  const update = db.updateTable("channels").where("id", "=", channel.id);
  const failures = channel.failures + 1;
  if (failure.kind === "unknown" || failure.kind === "offline") {
    await update.set({ failures, readyAt: now + backOff(failures, 2 * SECOND, MINUTE / 2) }).execute();
  } else {
    const { kind: state, reason } = failure;
    const stateSince = channel.state === state ? channel.stateSince : now;
    await update.set({ state, reason, stateSince, failures, readyAt: now + closedBackOff(failures) }).execute();
  }
}

/** Long, because Discord bans an IP address whose requests are refused 10,000 times in ten minutes. */
function closedBackOff(failures: number): number {
  return backOff(failures, 5 * SECOND, 15 * MINUTE);
}

export async function delayChannel(db: Db, id: number, readyAt: number): Promise<void> {
  await db.updateTable("channels").set({ readyAt }).where("id", "=", id).execute();
}

export async function setLostSends(db: Db, id: number, lostSends: number): Promise<void> {
  await db.updateTable("channels").set({ lostSends }).where("id", "=", id).execute();
}

/** Whether the platform has lately taken a message in another channel. `recordSendSuccess` leaves that in `readyAt`. */
export async function worksElsewhere(db: Db, { id, platform }: Channel, since: number): Promise<boolean> {
  const working = db
    .selectFrom("channels")
    .select("id")
    .where((is) => is.and({ platform, state: "open", failures: 0 }))
    .where("id", "<>", id)
    .where("lastMessageId", "is not", null)
    .where("readyAt", ">", since);
  return (await working.limit(1).executeTakeFirst()) !== undefined;
}

export async function reopenChannel(db: Db, id: number): Promise<void> {
  await db.updateTable("channels").set(OPEN).where("id", "=", id).execute();
}

/** Notes that the creators of the channel's follows are being told that it closed. False if they already were. */
export async function markClosureAnnounced(db: Db, id: number): Promise<boolean> {
  const unannounced = db.updateTable("channels").set({ told: 1 }).where("id", "=", id).where("told", "=", 0);
  return (await unannounced.executeTakeFirst()).numUpdatedRows > 0n;
}

/** Marks the channels that the bot was removed from as `gone`, part-way into the back-off: they rarely return soon. */
export async function suspendChannels(db: Db, scope: ChannelScope, reason: string, now: number): Promise<void> {
  await db
    .updateTable("channels")
    .set({ state: "gone", reason, stateSince: now, failures: 4, readyAt: now + closedBackOff(4) })
    .where((is) => is.and(columnsOf(scope)))
    .where("state", "<>", "gone")
    .execute();
}

/** Ends the back-off of channels that are not open. */
export async function retryChannels(db: Db, scope: ChannelScope): Promise<void> {
  await db
    .updateTable("channels")
    .set({ readyAt: 0 })
    .where((is) => is.and(columnsOf(scope)))
    .where("state", "<>", "open")
    .execute();
}

/** Gives a channel the new id that its platform has for it. Failures under the old id no longer count. */
export async function setChannelRef(db: Db, id: number, to: ChannelRef): Promise<void> {
  await db
    .updateTable("channels")
    .set({ ...OPEN, server: to.server, ref: to.id, readyAt: 0 })
    .where("id", "=", id)
    .execute();
}

export async function shiftChannelTimes(db: Db, ms: number, now: number): Promise<void> {
  await db.updateTable("channels").set("readyAt", earlierBy("readyAt", ms)).where("readyAt", ">", now).execute();
}

function columnsOf(scope: ChannelScope): Partial<Pick<Channel, "platform" | "server" | "ref">> {
  const { platform, server, channelId } = scope;
  return { platform, server, ...(channelId && { ref: channelId }) };
}

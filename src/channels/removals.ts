// The bot could rejoin a public Slack channel that someone removed it from. A row in `waits` tells it to stay out.
import { type ChannelRef, formatChannel } from "../chat/refs.ts";
import type { Db } from "../store/tables.ts";
import { blockedUntil, blockUntil, unblock } from "../store/waits.ts";
import { DAY } from "../time.ts";

/** Longer than a suspended channel's follows are kept. */
const REMEMBER_MS = 60 * DAY;

function keyOf(channel: ChannelRef): string {
  return `removed:${formatChannel(channel)}`;
}

export async function wasRemoved(db: Db, channel: ChannelRef, now: number): Promise<boolean> {
  return (await blockedUntil(db, keyOf(channel), now)) !== null;
}

export async function recordRemoval(db: Db, channel: ChannelRef, now: number): Promise<void> {
  await blockUntil(db, keyOf(channel), now + REMEMBER_MS);
}

export async function clearRemoval(db: Db, channel: ChannelRef): Promise<void> {
  await unblock(db, keyOf(channel));
}

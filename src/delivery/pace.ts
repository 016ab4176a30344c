import type { Sender } from "../chat/platform.ts";
import type { ChannelRef } from "../chat/refs.ts";
import type { Store } from "../store/store.ts";
import { reserveSlot } from "../store/waits.ts";
import { SECOND, sleep } from "../time.ts";

/** A longer wait is left to a later tick, so that it does not occupy a worker. */
const MAX_WAIT_MS = 5 * SECOND;

/** Names the limit that a channel shares with others: the whole bot's, or its workspace's. */
export function paceKey({ platform, server }: ChannelRef, { per }: Sender["pace"]): string {
  return per === "bot" ? `pace:${platform}` : `pace:${platform}:${server}`;
}

/** The gap between two messages in one channel. A platform with no pace of its own needs none. */
export function channelGap({ gapMs }: Sender["pace"], postGap: number): number {
  return gapMs > 0 ? postGap : 0;
}

/** Waits for the next time slot for a call to the platform. False when that is too far off, or the program is stopping. */
export async function waitForSendSlot(
  store: Store,
  channel: ChannelRef,
  pace: Sender["pace"],
  signal: AbortSignal,
): Promise<boolean> {
  if (pace.gapMs > 0) {
    const slot = await store.write((db) =>
      reserveSlot(db, paceKey(channel, pace), pace.gapMs, MAX_WAIT_MS, Date.now()),
    );
    if (!slot.granted) return false;
    await sleep(slot.at - Date.now(), signal);
  }
  return !signal.aborted;
}

import PQueue from "p-queue";
import type { Sender } from "../chat/platform.ts";
import type { ChannelRef } from "../chat/refs.ts";
import type { Store } from "../store/store.ts";
import { reserveSlot } from "../store/waits.ts";
import { SECOND, sleep } from "../time.ts";

/** A longer wait is left to a later tick, so that it does not occupy a worker. */
const MAX_WAIT_MS = 5 * SECOND;

/** How many of the whole bot's time slots one server may have reserved. This many keep the pace when it is alone. */
const SLOTS_PER_SERVER = 8;

/** The calls of each server that are waiting to reserve a time slot. */
const linesByStore = new WeakMap<Store, Map<string, PQueue>>();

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
  async function reserveAndWait(): Promise<boolean> {
    if (signal.aborted) return false;
    const key = paceKey(channel, pace);
    const slot = await store.write((db) => reserveSlot(db, key, pace.gapMs, MAX_WAIT_MS, Date.now()));
    if (slot.granted) await sleep(slot.at - Date.now(), signal);
    return slot.granted && !signal.aborted;
  }

  if (pace.gapMs === 0) return !signal.aborted;
  return pace.per === "bot" && channel.server ? lineOf(store, channel).add(reserveAndWait) : reserveAndWait();
}

function lineOf(store: Store, { platform, server }: ChannelRef): PQueue {
  const lines = linesByStore.get(store) ?? new Map<string, PQueue>();
  linesByStore.set(store, lines);
  const key = `${platform}:${server}`;
  const line = lines.get(key) ?? new PQueue({ concurrency: SLOTS_PER_SERVER }).on("idle", () => lines.delete(key));
  lines.set(key, line);
  return line;
}

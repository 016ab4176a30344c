import type { ChannelRef } from "../chat/refs.ts";
import { formatChannel } from "../chat/refs.ts";
import type { Store } from "../store/store.ts";
import { blockedUntil, blockUntil, unblock } from "../store/waits.ts";
import { DAY } from "../time.ts";

/** The channels that someone removed the bot from, on a platform where the bot could otherwise rejoin them by itself. */
export interface Removals {
  has(channel: ChannelRef): Promise<boolean>;
  add(channel: ChannelRef): Promise<void>;
  delete(channel: ChannelRef): Promise<void>;
}

/** Longer than a suspended channel's follows are kept. */
const REMEMBER_MS = 60 * DAY;

export function openRemovals(store: Store): Removals {
  const keyOf = (channel: ChannelRef): string => `removed:${formatChannel(channel)}`;
  return {
    has: async (channel) => (await blockedUntil(store.db, keyOf(channel), Date.now())) !== null,
    add: (channel) => store.write((db) => blockUntil(db, keyOf(channel), Date.now() + REMEMBER_MS)),
    async delete(channel) {
      await store.write((db) => unblock(db, keyOf(channel)));
    },
  };
}

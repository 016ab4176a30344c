// A channel's defaults are the options that its new follows start from. Changing them changes no existing follow.
import type { ChannelRef } from "../chat/refs.ts";
import { type FollowOptions, readOptions } from "../options/options.ts";
import type { Db } from "../store/tables.ts";
import { ensureChannel, findChannel } from "./channels.ts";

export async function channelDefaults(db: Db, channel: ChannelRef): Promise<FollowOptions> {
  return readOptions((await findChannel(db, channel))?.defaults ?? null);
}

/** Sets the defaults in `changes` and clears those that are undefined there. */
export async function changeDefaults(db: Db, channel: ChannelRef, changes: FollowOptions): Promise<void> {
  const { id, defaults } = await ensureChannel(db, channel);
  const changed = JSON.stringify({ ...readOptions(defaults), ...changes });
  await db.updateTable("channels").set({ defaults: changed }).where("id", "=", id).execute();
}

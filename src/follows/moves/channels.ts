// What happens to follows when their channel is deleted, gets a new id, or is merged with another.

import { deleteChannelRow, ensureChannel, findChannel } from "../../channels/channels.ts";
import { changeDefaults, channelDefaults } from "../../channels/defaults.ts";
import { setChannelRef } from "../../channels/state.ts";
import type { ChannelRef } from "../../chat/refs.ts";
import { readOptions } from "../../options/options.ts";
import { reassignChannel } from "../../posts/reassign.ts";
import type { Db } from "../../store/tables.ts";
import { inChannel, listFollows } from "../follows.ts";
import { scheduleFeeds } from "../schedule-feeds.ts";
import { mergeFollows } from "./redirects.ts";

/** Deletes a channel with its follows and posts. People's saves are copies, and stay. */
export async function deleteChannel(db: Db, id: number, now: number): Promise<void> {
  const follows = await db.selectFrom("follows").select("feedId").where("channelId", "=", id).execute();
  await deleteChannelRow(db, id);
  await scheduleFeeds(
    db,
    follows.map(({ feedId }) => feedId),
    now,
  );
}

/** Moves the follows and posts of `from` to `to`, and deletes `from`. Where both follow a feed, the follow of `to` stays. */
export async function moveFollows(db: Db, from: ChannelRef, to: ChannelRef, now: number): Promise<void> {
  const source = await findChannel(db, from);
  if (!source) return;
  const { id: channelId } = await ensureChannel(db, to);
  const present = new Map((await listFollows(db, inChannel(to))).map((follow) => [follow.feedId, follow]));
  for (const follow of await listFollows(db, inChannel(from))) {
    const kept = present.get(follow.feedId);
    if (kept) await mergeFollows(db, follow, kept, now);
  }
  await db.updateTable("follows").set({ channelId }).where("channelId", "=", source.id).execute();
  if (source.defaults)
    await changeDefaults(db, to, { ...readOptions(source.defaults), ...(await channelDefaults(db, to)) });
  await reassignChannel(db, source.id, channelId);
  await deleteChannelRow(db, source.id);
  await scheduleFeeds(db, [...present.keys()], now);
}

/** Gives a channel the new id that its platform announced. Follows may have been made under the new id already. */
export async function moveChannel(db: Db, from: ChannelRef, to: ChannelRef, now: number): Promise<void> {
  const [old, newer] = [await findChannel(db, from), await findChannel(db, to)];
  if (!old || old.id === newer?.id) return;
  await moveFollows(db, to, from, now);
  await setChannelRef(db, old.id, to);
}

import { type Channel, refOf } from "../channels/channels.ts";
import { deleteChannel, OPEN, recordSetback } from "../channels/state.ts";
import { say } from "../chat/message.ts";
import type { Platform } from "../chat/platform.ts";
import type { Store } from "../store/store.ts";
import { DAY } from "../time.ts";

export const KEPT_DAYS = 30;
/** A channel with many follows has many people behind them, and DMs in bulk get a bot throttled. */
const PEOPLE_TOLD = 5;

/** Tells those who follow feeds in a channel that its posts are held up, once for each time that it closes. */
export async function tellClosed(
  store: Store,
  platform: Platform,
  channel: Channel,
  reason: string,
  gone: boolean,
): Promise<void> {
  const people = await store.write(async (db) => {
    const untold = db.updateTable("channels").set({ told: 1 }).where("id", "=", channel.id).where("told", "=", 0);
    if ((await untold.executeTakeFirst()).numUpdatedRows === 0n) return [];
    const follows = db.selectFrom("follows").select("madeBy").distinct().where("channelId", "=", channel.id);
    return follows.where("madeBy", "is not", null).limit(PEOPLE_TOLD).execute();
  });
  const message = say(
    ["I cannot post in ", { kind: "channel", id: channel.ref }, `, where you follow feeds. ${reason}`],
    gone
      ? `Its follows come back if I can post there again within ${KEPT_DAYS} days. Saves are kept in any case.`
      : "Nothing is lost: new entries wait, and I post them as soon as I can.",
  );
  const server = channel.platform === "slack" ? channel.server : "";
  for (const { madeBy } of people) {
    if (madeBy) await platform.sender.sendPrivate({ platform: channel.platform, server, id: madeBy }, message);
  }
}

/** With nothing to send, only a look shows whether a channel that seemed gone is back. */
export async function lookAtGone(store: Store, platform: Platform, channel: Channel): Promise<void> {
  const directory = platform.directory({ platform: channel.platform, server: channel.server, id: "" });
  const facts = await directory.describe(refOf(channel)).catch(() => undefined);
  await store.write(async (db) => {
    if (facts) await db.updateTable("channels").set(OPEN).where("id", "=", channel.id).execute();
    else await recordSetback(db, channel, { kind: "gone", reason: channel.reason ?? "" }, Date.now());
  });
  if (facts === null) await deleteIfLongGone(store, channel);
}

/** Call this when the platform has just confirmed that the channel is gone. */
export async function deleteIfLongGone(store: Store, { id, state, stateSince }: Channel): Promise<void> {
  const now = Date.now();
  if (state !== "gone" || now - (stateSince ?? now) < KEPT_DAYS * DAY) return;
  await store.write((db) => deleteChannel(db, id, now));
}

// Channels in the state `forbidden` or `gone`: telling their follows' creators, noticing their return, and giving up.
import { type Channel, refOf } from "../channels/channels.ts";
import { markClosureAnnounced, recordSendFailure, reopenChannel } from "../channels/state.ts";
import { say } from "../chat/message.ts";
import type { Platform, SendFailure } from "../chat/platform.ts";
import { accountIn } from "../chat/refs.ts";
import { creatorsIn } from "../follows/creators.ts";
import { deleteChannel } from "../follows/moves/channels.ts";
import type { Store } from "../store/store.ts";
import { DAY } from "../time.ts";

/** How long a `gone` channel keeps its follows. */
export const GONE_CHANNEL_DAYS = 30;
/** A channel with many follows has many creators, and DMs in bulk get a bot throttled. */
const MAX_CREATORS_TOLD = 5;

/** Tells the people who made a channel's follows that its posts are held up, once for each time that it closes. */
export async function announceClosure(
  store: Store,
  { sender }: Platform,
  channel: Channel,
  { kind, reason }: Extract<SendFailure, { kind: "forbidden" | "gone" }>,
): Promise<void> {
  const creators = await store.write(async (db) =>
    (await markClosureAnnounced(db, channel.id)) ? creatorsIn(db, channel.id, MAX_CREATORS_TOLD) : [],
  );
  const message = say(
    ["I cannot post in ", { kind: "channel", id: channel.ref }, `, where you follow feeds. ${reason}`],
    kind === "gone"
      ? `Its follows come back if I can post there again within ${GONE_CHANNEL_DAYS} days. Saves are kept in any case.`
      : "Nothing is lost: new entries wait, and I post them as soon as I can.",
  );
  for (const id of creators) await sender.sendPrivate(accountIn(channel, id), message);
}

/** A `gone` channel with an empty queue has no send that could succeed, so it is probed with `describe` instead. */
export async function probeGoneChannel(store: Store, platform: Platform, channel: Channel): Promise<void> {
  const directory = platform.directory({ platform: channel.platform, server: channel.server, id: "" });
  // Null means that the platform knows no such channel; undefined, that it could not be asked.
  const info = await directory.describe(refOf(channel)).catch(() => undefined);
  await store.write((db) =>
    info
      ? reopenChannel(db, channel.id)
      : recordSendFailure(db, channel, { kind: "gone", reason: channel.reason ?? "" }, Date.now()),
  );
  if (info === null) await deleteIfLongGone(store, channel);
}

/** Call this only when the platform has just confirmed that the channel is gone. */
export async function deleteIfLongGone(store: Store, { id, state, stateSince }: Channel): Promise<void> {
  const now = Date.now();
  if (state !== "gone" || now - (stateSince ?? now) < GONE_CHANNEL_DAYS * DAY) return;
  await store.write((db) => deleteChannel(db, id, now));
}

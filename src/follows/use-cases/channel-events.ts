import { clearRemoval, recordRemoval } from "../../channels/removals.ts";
import { retryChannels, suspendChannels } from "../../channels/state.ts";
import type { PlatformEvent } from "../../chat/bot.ts";
import type { Store } from "../../store/store.ts";
import { moveChannel } from "../moves/channels.ts";

/** Updates a channel when its platform reports that its id changed, or that the bot lost or regained access to it. */
export async function applyChannelEvent(store: Store, event: PlatformEvent, now: number): Promise<void> {
  if (event.kind === "channel-moved") await store.write((db) => moveChannel(db, event.from, event.to, now));
  if (event.kind !== "access-lost" && event.kind !== "access-restored") return;
  const { platform, server, channelId } = event;
  const channel = channelId ? { platform, server, id: channelId } : null;
  await store.write(async (db) => {
    if (event.kind === "access-lost") {
      if (channel && event.stayOut) await recordRemoval(db, channel, now);
      await suspendChannels(db, event, event.reason, now);
    } else {
      if (channel) await clearRemoval(db, channel);
      await retryChannels(db, event);
    }
  });
}

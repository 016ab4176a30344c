// A send is lost when it went unconfirmed and its message is not in the channel. If the channel's history could be read
// all the while, the platform works and the message is the likely cause: Slack, for one, hangs with a picture's host.
// The post then falls back as after a refusal, so that it cannot hold up its queue.
import type { Channel } from "../channels/channels.ts";
import { setLostSends, worksElsewhere } from "../channels/state.ts";
import type { Post } from "../posts/load.ts";
import { type Attempt, markRefused, restoreLost } from "../posts/transitions.ts";
import type { Db } from "../store/tables.ts";

/** A layout is given up after this many lost sends, or after one that timed out. */
const SENDS_PER_LAYOUT = 3;
/** Once the platform seems to take no posts at all, this many more are lost before a post falls back: some hours' worth. */
const SENDS_PER_OUTAGE = 600;

const REASON = "Each time it was sent, the platform timed out or had a fault.";

/** Counts a lost send in `channels.lostSends`, which is negative in an outage. Null when the post is to be sent again as it is. */
export async function countLostSend(
  db: Db,
  channel: Channel,
  { fault, sentAt }: Post,
  attempt: Attempt,
): Promise<"requeued" | "failed" | "taken-over" | null> {
  if (!fault) return null;
  const othersArrive = await worksElsewhere(db, channel, sentAt ?? 0);
  const hasOutageEnded = othersArrive && channel.lostSends < 0;
  const lostSends = hasOutageEnded ? 0 : channel.lostSends + (fault === "timeout" ? SENDS_PER_LAYOUT : 1);
  if (lostSends < SENDS_PER_LAYOUT) {
    await setLostSends(db, channel.id, lostSends);
    return null;
  }
  const outcome = await markRefused(db, attempt, REASON);
  // A platform can serve history and yet take no posts. Two posts in a row that fail even as plain text show that.
  const isOutage = outcome === "failed" && !othersArrive && (await restoreLost(db, channel, REASON));
  await setLostSends(db, channel.id, isOutage ? -SENDS_PER_OUTAGE : 0);
  return isOutage ? "requeued" : outcome;
}

import { type Channel, refOf } from "../channels/channels.ts";
import { OPEN, recordSetback, SETTLE_MS } from "../channels/state.ts";
import type { Outgoing, Platform, SendFailure } from "../chat/platform.ts";
import { formatChannel } from "../chat/refs.ts";
import type { Core } from "../core.ts";
import { nextBatch } from "../posts/batch.ts";
import type { Post } from "../posts/load.ts";
import { compose } from "../posts/render/compose.ts";
import { type Attempt, claim, markRefused, markSent, reclaim, release } from "../posts/transitions.ts";
import { blockUntil } from "../store/waits.ts";
import { sleep } from "../time.ts";
import { deleteIfLongGone, tellClosed } from "./closed.ts";
import { noteSpare } from "./duplicate-job.ts";
import { awaitTurn, channelGap, paceKey } from "./pace.ts";

export interface Sending {
  core: Pick<Core, "store" | "settings" | "log">;
  platform: Platform;
  channel: Channel;
  signal: AbortSignal;
}

/** Makes one try at the message at the front of a queue. Says whether the queue is still this job's to work on. */
export async function sendFront(sending: Sending, first: Post, later: Post[]): Promise<boolean> {
  const { core, platform, channel, signal } = sending;
  if (!(await awaitTurn(core.store, refOf(channel), platform.sender.pace, signal))) return false;
  if (first.state === "sending") return resolveDoubt(sending, [first, ...later]);
  const batch = nextBatch(first, later);
  const outgoing = compose(refOf(channel), batch);
  const attempt = await core.store.write((db) => claim(db, batch, outgoing, Date.now()));
  return attempt ? send(sending, attempt) : false;
}

async function resolveDoubt(sending: Sending, queue: Post[]): Promise<boolean> {
  const { core, platform, channel, signal } = sending;
  const first = queue.find(({ id }) => id === queue[0]?.firstId);
  if (!first?.outgoing) return false;
  const outgoing = JSON.parse(first.outgoing) as Outgoing;
  const postIds = queue.filter(({ firstId }) => firstId === first.id).map(({ id }) => id);
  const doubted = {
    channelId: channel.id,
    firstId: first.id,
    postIds,
    number: first.attempts,
    outgoing,
    doubtful: true,
  };
  // After a failure the channel has already waited. After a crash, the request may be only just arriving.
  if (channel.failures === 0) await sleep(Math.min(SETTLE_MS, (first.sentAt ?? 0) + SETTLE_MS - Date.now()), signal);
  if (signal.aborted) return false;

  const doubt = { outgoing, since: first.sentAt ?? first.queuedAt, after: channel.lastMessageId };
  const result = await platform.sender.find(refOf(channel), doubt);
  if (result.kind === "found") return confirm(sending, doubted, result.messageId);
  if (result.kind !== "absent" && result.kind !== "refused") return setBack(sending, doubted, result);
  const attempt = await core.store.write((db) => reclaim(db, doubted));
  return attempt ? send(sending, attempt) : false;
}

async function send(sending: Sending, attempt: Attempt): Promise<boolean> {
  const { core, platform, channel, signal } = sending;
  if (signal.aborted) {
    await core.store.write((db) => release(db, attempt));
    return false;
  }
  const doubt = { outgoing: attempt.outgoing, since: Date.now(), after: channel.lastMessageId };
  const result = await platform.sender.send(refOf(channel), attempt.outgoing);
  if (result.kind === "refused") return refuse(sending, attempt, result.reason);

  const ours =
    result.kind === "sent"
      ? await confirm(sending, attempt, result.messageId)
      : await setBack(sending, { ...attempt, doubtful: attempt.doubtful || result.kind === "unknown" }, result);
  if (!ours && (result.kind === "sent" || result.kind === "unknown")) {
    const messageId = result.kind === "sent" ? result.messageId : null;
    await core.store.write((db) => noteSpare(db, attempt.firstId, messageId, doubt));
    const about = { channel: formatChannel(refOf(channel)), post: attempt.firstId };
    core.log.warn(about, "Another process took this post over in mid-send. A second copy, if any, will be removed.");
  }
  return ours;
}

async function refuse({ core, platform, channel }: Sending, attempt: Attempt, reason: string): Promise<boolean> {
  const setAside = await core.store.write(async (db) => {
    const last = await markRefused(db, attempt, reason);
    const readyAt = Date.now() + channelGap(platform.sender.pace, core.settings.POST_GAP);
    await db.updateTable("channels").set({ readyAt }).where("id", "=", channel.id).execute();
    return last;
  });
  const about = { channel: formatChannel(refOf(channel)), post: attempt.firstId, reason };
  if (setAside) core.log.warn(about, "A post was refused in every form, and is set aside");
  else core.log.info(about, "A post was refused, and will be sent in a plainer form");
  return true;
}

/** False when another process has taken the message over. */
function confirm({ core, platform, channel }: Sending, attempt: Attempt, messageId: string): Promise<boolean> {
  return core.store.write(async (db) => {
    const now = Date.now();
    if (!(await markSent(db, attempt, messageId, now))) return false;
    const readyAt = now + channelGap(platform.sender.pace, core.settings.POST_GAP);
    const update = db.updateTable("channels").set({ lastMessageId: messageId }).where("id", "=", channel.id);
    // Word that the bot was removed may have come since the message went out, and is then the later news.
    const opened = await update
      .set({ ...OPEN, readyAt })
      .where("state", "=", channel.state)
      .executeTakeFirst();
    if (opened.numUpdatedRows === 0n) await update.execute();
    return true;
  });
}

/** False when another process has taken the message over, and knows better how the channel is. */
async function setBack(
  { core, platform, channel }: Sending,
  attempt: Attempt,
  failure: Exclude<SendFailure, { kind: "refused" }>,
): Promise<boolean> {
  const ours = await core.store.write(async (db) => {
    const now = Date.now();
    if (!(await release(db, attempt))) return false;
    await recordSetback(db, channel, failure, now);
    if (failure.kind === "retry" && failure.global) {
      await blockUntil(db, paceKey(refOf(channel), platform.sender.pace), now + Math.ceil(failure.afterMs));
    }
    return true;
  });
  if (!ours) return false;
  const level = failure.kind !== "retry" && channel.failures === 0 ? "warn" : "debug";
  core.log[level]({ channel: formatChannel(refOf(channel)), ...failure }, "Could not post; the queue is kept");
  if (failure.kind === "forbidden" || failure.kind === "gone") {
    await tellClosed(core.store, platform, channel, failure.reason, failure.kind === "gone");
  }
  if (failure.kind === "gone") await deleteIfLongGone(core.store, channel);
  return true;
}

import { type Channel, refOf } from "../channels/channels.ts";
import { delayChannel, recordSendFailure, recordSendSuccess } from "../channels/state.ts";
import { lateArrivalOf, type Outgoing, type Platform, type SendFailure } from "../chat/platform.ts";
import { formatChannel } from "../chat/refs.ts";
import type { Core } from "../core.ts";
import { markPosted } from "../follows/follows.ts";
import { nextBatch } from "../posts/batch.ts";
import type { Post } from "../posts/load.ts";
import { compose } from "../posts/render/compose.ts";
import { noteDuplicate, unconfirmedLayouts } from "../posts/sent/duplicate-messages.ts";
import { queueTasksAfterSend } from "../posts/sent/tasks.ts";
import { type Attempt, claim, markRefused, markSent, reclaim, release, setSendFault } from "../posts/transitions.ts";
import { blockUntil } from "../store/waits.ts";
import { announceClosure, deleteIfLongGone } from "./closed-channels.ts";
import { countLostSend } from "./lost-sends.ts";
import { channelGap, paceKey, waitForSendSlot } from "./pace.ts";

export interface SendContext {
  core: Pick<Core, "store" | "settings" | "log">;
  platform: Platform;
  channel: Channel;
  signal: AbortSignal;
}

/** Whether the job goes on with the channel's queue. It stops when another process has it, or no send slot is near. */
export type Next = "continue" | "stop";

/** Makes one attempt at the message at the front of a channel's queue. */
export async function sendNextMessage(context: SendContext, first: Post, later: Post[]): Promise<Next> {
  const { core, platform, channel, signal } = context;
  if (!(await waitForSendSlot(core.store, refOf(channel), platform.sender.pace, signal))) return "stop";
  if (first.state === "sending") return resolveUnconfirmed(context, [first, ...later]);
  const batch = nextBatch(first, later);
  const outgoing = compose(refOf(channel), batch);
  const attempt = await core.store.write((db) => claim(db, batch, outgoing, Date.now()));
  return attempt ? send(context, attempt, { isResend: false }) : "stop";
}

/** A post found in `sending` may have landed, so the channel is searched for its message before it is sent again. */
async function resolveUnconfirmed(context: SendContext, queue: Post[]): Promise<Next> {
  const { core, platform, channel } = context;
  const first = queue.find(({ id }) => id === queue[0]?.firstId);
  if (!first?.outgoing) return "stop";
  const outgoing = JSON.parse(first.outgoing) as Outgoing;
  const postIds = queue.filter(({ firstId }) => firstId === first.id).map(({ id }) => id);
  const earlier: Attempt = {
    channelId: channel.id,
    firstId: first.id,
    postIds,
    isList: first.list !== null,
    number: first.attempts,
    outgoing,
  };
  const { waitMs, searchGapsMs } = lateArrivalOf(platform.sender, outgoing);
  const resendAt = (first.triedAt ?? first.sentAt ?? 0) + waitMs;
  const mayStillLand = Date.now() < resendAt;

  const unconfirmed = { outgoing, since: first.sentAt ?? first.queuedAt, after: channel.lastMessageId };
  const layouts = await unconfirmedLayouts(core.store.db, first.id, outgoing.key);
  const result = await platform.sender.find(refOf(channel), { ...unconfirmed, earlier: layouts });
  if (result.kind === "found") return onSent(context, earlier, result.messageId);
  if (result.kind !== "absent" && result.kind !== "refused") return onFailure(context, earlier, result, "search");
  if (mayStillLand) {
    await core.store.write((db) => delayChannel(db, channel.id, Math.min(resendAt, Date.now() + waitMs)));
    return "continue";
  }

  const outcome = await core.store.write(async (db) => {
    const dueAt = Date.now() + (searchGapsMs[0] ?? 0);
    await noteDuplicate(db, { postId: first.id, messageId: null, send: unconfirmed, isList: earlier.isList, dueAt });
    return (await countLostSend(db, channel, first, earlier)) ?? reclaim(db, earlier);
  });
  if (outcome === "taken-over") return "stop";
  if (outcome === "failed") {
    const about = { channel: formatChannel(refOf(channel)), post: first.id };
    core.log.warn(about, "A post did not arrive in any form, and is set aside");
  }
  return typeof outcome === "string" ? "continue" : send(context, outcome, { isResend: true });
}

async function send(context: SendContext, attempt: Attempt, { isResend }: { isResend: boolean }): Promise<Next> {
  const { core, platform, channel, signal } = context;
  if (signal.aborted) {
    await core.store.write((db) => release(db, attempt, isResend));
    return "stop";
  }
  const unconfirmed = { outgoing: attempt.outgoing, since: Date.now(), after: channel.lastMessageId };
  const result = await platform.sender.send(refOf(channel), attempt.outgoing);
  if (result.kind === "refused") return onRefused(context, attempt, result.reason);

  const next =
    result.kind === "sent"
      ? await onSent(context, attempt, result.messageId)
      : await onFailure(context, attempt, result, isResend ? "resend" : "send");
  if (next === "stop" && (result.kind === "sent" || result.kind === "unknown")) {
    const messageId = result.kind === "sent" ? result.messageId : null;
    const dueAt = messageId ? 0 : Date.now() + lateArrivalOf(platform.sender, attempt.outgoing).waitMs;
    await core.store.write((db) =>
      noteDuplicate(db, { postId: attempt.firstId, messageId, send: unconfirmed, isList: attempt.isList, dueAt }),
    );
    const about = { channel: formatChannel(refOf(channel)), post: attempt.firstId };
    core.log.warn(about, "Another process took this post over in mid-send. A second copy, if any, will be removed.");
  }
  return next;
}

function onSent({ core, platform, channel }: SendContext, attempt: Attempt, messageId: string): Promise<Next> {
  return core.store.write(async (db) => {
    const now = Date.now();
    const sent = await markSent(db, attempt, messageId);
    if (sent === "taken-over") return "stop";
    const options = await markPosted(db, sent.followIds, now);
    if (options.some(({ thread, publish }) => thread || publish))
      await queueTasksAfterSend(db, attempt, messageId, now);
    await recordSendSuccess(db, channel, messageId, now + channelGap(platform.sender.pace, core.settings.POST_GAP));
    return "continue";
  });
}

async function onRefused({ core, platform, channel }: SendContext, attempt: Attempt, reason: string): Promise<Next> {
  const outcome = await core.store.write(async (db) => {
    await delayChannel(db, channel.id, Date.now() + channelGap(platform.sender.pace, core.settings.POST_GAP));
    return markRefused(db, attempt, reason);
  });
  if (outcome === "taken-over") return "stop";
  const about = { channel: formatChannel(refOf(channel)), post: attempt.firstId, reason };
  if (outcome === "failed") core.log.warn(about, "A post was refused in every form, and is set aside");
  else core.log.info(about, "A post was refused, and will be sent in a plainer form");
  return "continue";
}

async function onFailure(
  { core, platform, channel }: SendContext,
  attempt: Attempt,
  failure: Exclude<SendFailure, { kind: "refused" }>,
  step: "send" | "resend" | "search",
): Promise<Next> {
  const mayHaveLanded = step !== "send" || failure.kind === "unknown";
  const outcome = await core.store.write(async (db) => {
    const now = Date.now();
    // The process that took the message over has later news of the channel, so this failure is not recorded.
    if ((await release(db, attempt, mayHaveLanded)) === "taken-over") return "taken-over";
    if (step !== "search" && failure.kind === "unknown") {
      await setSendFault(db, attempt, { fault: failure.timedOut ? "timeout" : "error", triedAt: now });
    } else if (step === "search" && failure.kind !== "retry") await setSendFault(db, attempt, { fault: null });
    await recordSendFailure(db, channel, failure, now);
    if (failure.kind === "retry" && failure.global) {
      await blockUntil(db, paceKey(refOf(channel), platform.sender.pace), now + Math.ceil(failure.afterMs));
    }
    return "recorded";
  });
  if (outcome === "taken-over") return "stop";
  const level = failure.kind !== "retry" && channel.failures === 0 ? "warn" : "debug";
  core.log[level]({ channel: formatChannel(refOf(channel)), ...failure }, "Could not post; the queue is kept");
  if (failure.kind === "forbidden" || failure.kind === "gone") {
    await announceClosure(core.store, platform, channel, failure);
  }
  if (failure.kind === "gone") await deleteIfLongGone(core.store, channel);
  return "continue";
}

import { ensureChannel } from "../channels/channels.ts";
import type { Block } from "../chat/message.ts";
import type { ChannelRef, PlatformName } from "../chat/refs.ts";
import type { JobKey, Jobs } from "../jobs/jobs.ts";
import type { Db } from "../store/tables.ts";
import { DUE_NOW, enqueue } from "./transitions.ts";

/** A channel that has something new in its queue. Pass it to `wakeChannels` once the transaction is committed. */
export interface ChannelToWake {
  platform: PlatformName;
  channelId: number;
  /** Given where one event can wake many channels of a server, so that they wait in that server's line. */
  server?: string;
}

/** A post that a person or the bot asks for. The `auto` posts of new entries come from follows/fan-out.ts. */
export interface ExtraPost {
  kind: "sample" | "test" | "share" | "notice";
  /** Left out for a notice. */
  entryId?: number;
  /** The follow whose name and style the post takes. */
  followId?: number;
  /** With this, another feed's copy of the entry is not posted in the channel. */
  article?: string | null;
  /** Stands above the entry, or is the whole notice. */
  lead: Block[];
}

export async function queueExtraPost(db: Db, to: ChannelRef, post: ExtraPost, now: number): Promise<ChannelToWake> {
  const { id: channelId } = await ensureChannel(db, to);
  await enqueue(db, [{ ...post, lead: JSON.stringify(post.lead), channelId, dueAt: DUE_NOW, queuedAt: now }]);
  return { platform: to.platform, channelId };
}

export function drainJobName(platform: PlatformName): string {
  return `drain-${platform}`;
}

/** The key of a channel's job. Turns are fair between servers, and a channel outside any counts as one. */
export function channelJobKey(channelId: number, server = ""): JobKey {
  return { key: String(channelId), group: server || `channel ${channelId}` };
}

/** Starts sending at once, without waiting for the scheduler's next tick. */
export function wakeChannels(jobs: Jobs, channels: readonly ChannelToWake[]): void {
  for (const platform of new Set(channels.map((one) => one.platform))) {
    const keys = channels
      .filter((one) => one.platform === platform)
      .map(({ channelId, server }) => channelJobKey(channelId, server));
    jobs.wake(drainJobName(platform), keys);
  }
}

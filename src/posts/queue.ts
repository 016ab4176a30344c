import { setTimeout } from "node:timers/promises";
import { ensureChannel, refOf } from "../channels/channels.ts";
import type { Block } from "../chat/message.ts";
import type { ChannelRef, PlatformName } from "../chat/refs.ts";
import type { Jobs } from "../jobs/jobs.ts";
import type { PostsTable } from "../store/tables/posts.ts";
import type { Db } from "../store/tables.ts";
import { SECOND } from "../time.ts";

const SETTLING_MS = 5 * SECOND;

/** A channel that has something new in its queue. */
export interface ChannelToWake {
  platform: PlatformName;
  channelId: number;
}

export interface ExtraPost {
  kind: Exclude<PostsTable["kind"], "auto">;
  /** Left out for a notice. */
  entryId?: number;
  /** Gives the post its name and look. */
  followId?: number;
  /** Makes another feed's copy of the entry count as posted here. */
  article?: string | null;
  /** Stands above the entry, or is the whole notice. */
  lead: Block[];
}

/** Queues a post that is not a follow's own doing. Pass the result to `wakeChannels` once it is committed. */
export async function queuePost(db: Db, to: ChannelRef, post: ExtraPost, now: number): Promise<ChannelToWake> {
  const { id: channelId } = await ensureChannel(db, to);
  await db
    .insertInto("posts")
    .values({ ...post, lead: JSON.stringify(post.lead), channelId, dueAt: 0, queuedAt: now })
    .execute();
  return { platform: to.platform, channelId };
}

export function drainJobName(platform: PlatformName): string {
  return `drain-${platform}`;
}

export function wakeChannels(jobs: Jobs, queued: readonly ChannelToWake[]): void {
  for (const platform of new Set(queued.map((one) => one.platform))) {
    const ids = queued.filter((one) => one.platform === platform).map(({ channelId }) => String(channelId));
    jobs.wake(drainJobName(platform), [...new Set(ids)]);
  }
}

/** The way back from a message to its entry. */
export interface PostedEntry {
  postId: number;
  entryId: number;
  channel: ChannelRef;
}

/** The entries in a message: one for a post, several for a list, none for a message that is not ours. */
export async function postsOfMessage(db: Db, where: ChannelRef, messageId: string): Promise<PostedEntry[]> {
  // A forum post is the first message of a thread with the same id, so the event names the thread and not the forum.
  const inForum = where.id === messageId;
  const rows = await db
    .selectFrom("channels")
    .innerJoin("posts", "posts.channelId", "channels.id")
    .select(["posts.id", "entryId", "platform", "server", "ref"])
    .where("platform", "=", where.platform)
    .where("server", "=", where.server)
    .$if(!inForum, (query) => query.where("ref", "=", where.id))
    .where("messageId", "=", messageId)
    .orderBy("posts.id")
    .execute();
  return rows.flatMap((row) => (row.entryId ? [{ postId: row.id, entryId: row.entryId, channel: refOf(row) }] : []));
}

/** People can see a message before its send is confirmed. This waits a while for the one that is under way. */
export async function waitForConfirmation(db: Db, { platform, server, id }: ChannelRef): Promise<void> {
  const sending = db
    .selectFrom("channels")
    .innerJoin("posts", "posts.channelId", "channels.id")
    .select("posts.id")
    .where((is) => is.and({ platform, server, ref: id }))
    .where("dueAt", "is not", null)
    .where("posts.state", "=", "sending");
  const post = await sending.executeTakeFirst();
  for (const end = performance.now() + SETTLING_MS; post && performance.now() < end; await setTimeout(100)) {
    if (!(await sending.where("posts.id", "=", post.id).executeTakeFirst())) return;
  }
}

import { type Channel, refOf } from "../channels/channels.ts";
import type { ActionResult, Platform } from "../chat/platform.ts";
import type { Core } from "../core.ts";
import type { JobKey, JobType } from "../jobs/jobs.ts";
import { postsSentAs } from "../posts/load.ts";
import { channelJobKey } from "../posts/queue.ts";
import { compose } from "../posts/render/compose.ts";
import { correctionMode, finishTaskAttempt, type PostTask, recordPublishOutcome } from "../posts/sent/tasks.ts";
import type { Db } from "../store/tables.ts";
import { sleep } from "../time.ts";
import { channelGap, waitForSendSlot } from "./pace.ts";
import { retryTime } from "./retry.ts";

const TOO_MANY = "The channel has more posts than may be published in an hour. A digest would make fewer.";

type DueTask = PostTask &
  Pick<Channel, "platform" | "server" | "ref"> & { channelId: number; messageId: string | null };

/** Edits and publishes sent messages, and opens their threads. It is apart from `drainJob`, so as to hold up no post. */
export function postTaskJob(
  { store, settings, log }: Pick<Core, "store" | "settings" | "log">,
  platform: Platform,
): JobType<JobKey> {
  // SQLite keeps the order of a cross join, and so starts from the few tasks and not from the many posts.
  const dueTasks = (now: number) =>
    store.db
      .selectFrom("chores")
      .crossJoin("posts")
      .crossJoin("channels")
      .whereRef("posts.id", "=", "chores.postId")
      .whereRef("channels.id", "=", "posts.channelId")
      .where("chores.dueAt", "<=", now)
      .where("posts.state", "=", "sent")
      .where("channels.state", "=", "open")
      .where("platform", "=", platform.name);

  return {
    name: `chores-${platform.name}`,
    concurrency: 20,
    reserve: 10,
    async due(now) {
      const rows = await dueTasks(now).select(["channelId", "server"]).distinct().execute();
      return rows.map(({ channelId, server }) => channelJobKey(channelId, server));
    },
    async run(key, signal) {
      const tasks = await dueTasks(Date.now())
        .selectAll("chores")
        .select(["channelId", "messageId", "platform", "server", "ref"])
        .where("channelId", "=", Number(key))
        .orderBy("postId")
        .limit(10)
        .execute();
      for (const task of tasks) {
        if (!(await waitForSendSlot(store, refOf(task), platform.sender.pace, signal))) return;
        const result = await perform(store.db, platform, task);
        const retryAt = retryTime(result, task.attempts, Date.now());
        if (retryAt === null && result.kind !== "done") {
          log.info({ post: task.postId, ...result }, `Gave up a post's ${task.kind}`);
        }
        await store.write(async (db) => {
          await finishTaskAttempt(db, task, retryAt);
          if (task.kind !== "publish") return;
          // Waiting out the hourly limit is no failure, until the task is given up.
          if (result.kind !== "retry")
            await recordPublishOutcome(db, task.postId, result.kind === "done" ? null : result.reason);
          else if (retryAt === null) await recordPublishOutcome(db, task.postId, TOO_MANY);
        });
        await sleep(channelGap(platform.sender.pace, settings.POST_GAP), signal);
      }
    },
  };
}

async function perform(db: Db, { sender }: Platform, task: DueTask): Promise<ActionResult> {
  const [channel, messageId] = [refOf(task), task.messageId ?? ""];
  const [first, ...others] = await postsSentAs(db, task.channelId, messageId);
  if (!first) return { kind: "done" };
  const outgoing = compose(channel, { posts: [first, ...others], list: first.list });
  switch (task.kind) {
    case "edit": {
      // An edit redraws a whole list, and would show the corrections of a follow that wants its messages left alone.
      if ([first, ...others].some(({ options }) => correctionMode(options) !== "edit")) return { kind: "done" };
      const result = await sender.edit(channel, messageId, outgoing);
      if (result.kind !== "refused" || first.list || !first.card?.image || first.refusals > 0) return result;
      // Slack downloads a picture again for an edit, and the correction matters more than a picture that has gone.
      return sender.edit(channel, messageId, compose(channel, { posts: [{ ...first, refusals: 1 }], list: null }));
    }
    case "thread":
      return sender.openThread(channel, messageId, outgoing.title);
    case "publish":
      return sender.publish(channel, messageId);
  }
}

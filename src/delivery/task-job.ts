import { type Channel, refOf } from "../channels/channels.ts";
import type { ActionResult, Platform } from "../chat/platform.ts";
import type { Core } from "../core.ts";
import type { JobType } from "../jobs/jobs.ts";
import { postsSentAs } from "../posts/load.ts";
import { compose } from "../posts/render/compose.ts";
import { inBatches } from "../store/store.ts";
import type { PostTasksTable } from "../store/tables/posts.ts";
import type { Db } from "../store/tables.ts";
import { backOff, HOUR, SECOND, sleep } from "../time.ts";
import { awaitTurn, channelGap } from "./pace.ts";

/** About a day of trying. The post itself is already there. */
const MAX_ATTEMPTS = 30;

type Chore = Pick<Channel, "platform" | "server" | "ref"> &
  Pick<PostTasksTable, "postId" | "kind" | "dueAt"> & { attempts: number; channelId: number; messageId: string | null };

/** Has the messages that show these entries edited. A post that is still queued will show the correction anyway. */
export async function queueEdits(db: Db, entryIds: number[], now: number): Promise<void> {
  for (const batch of inBatches(entryIds)) {
    const posts = db
      .selectFrom("posts")
      .select((row) => ["firstId", row.val("edit").as("kind"), row.lit(now).as("dueAt")])
      .distinct()
      .where("entryId", "in", batch)
      .where("firstId", "is not", null)
      // Without its follow, a message would lose the look that it was given.
      .where("followId", "is not", null);
    await db
      .insertInto("chores")
      .columns(["postId", "kind", "dueAt"])
      .expression(posts)
      .onConflict((conflict) => conflict.columns(["postId", "kind"]).doUpdateSet({ dueAt: now, attempts: 0 }))
      .execute();
  }
}

/** Has a message's thread opened and the message published. Call it in the transaction that marks it sent. */
export async function queueChores(
  db: Db,
  { channelId, firstId }: { channelId: number; firstId: number },
  messageId: string,
  now: number,
): Promise<void> {
  const posts = await postsSentAs(db, channelId, messageId);
  const wanted = {
    thread: posts.some(({ kind, options }) => (kind === "auto" || kind === "test") && options.thread),
    // A list that also holds a feed which is not for publishing stays in its server.
    publish: posts.every(({ kind, options }) => kind === "auto" && options.publish),
  };
  for (const kind of ["thread", "publish"] as const) {
    const chore = db.insertInto("chores").values({ postId: firstId, kind, dueAt: now });
    if (wanted[kind]) await chore.onConflict((conflict) => conflict.doNothing()).execute();
  }
}

/** Does what follows a send. It is a job of its own, so that none of it can hold up the next post. */
export function postTaskJob(core: Core, platform: Platform): JobType {
  const { store, settings, log } = core;
  const dueChores = (now: number) =>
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

  async function settle({ postId, kind, dueAt, attempts }: Chore, outcome: ActionResult): Promise<void> {
    const over = outcome.kind === "done" || outcome.kind === "refused" || attempts >= MAX_ATTEMPTS;
    if (over && outcome.kind !== "done") log.info({ post: postId, ...outcome }, `Gave up a post's ${kind}`);
    const wait = outcome.kind === "retry" ? Math.ceil(outcome.afterMs) : backOff(attempts + 1, 2 * SECOND, HOUR);
    // A chore that was queued again meanwhile has another `dueAt`, and stays.
    const row = { postId, kind, dueAt };
    await store.write(async (db) => {
      const later = db.updateTable("chores").set({ dueAt: Date.now() + wait, attempts: attempts + 1 });
      if (over)
        await db
          .deleteFrom("chores")
          .where((is) => is.and(row))
          .execute();
      else await later.where((is) => is.and(row)).execute();
    });
  }

  return {
    name: `chores-${platform.name}`,
    concurrency: 20,
    async due(now) {
      const rows = await dueChores(now).select("channelId").distinct().execute();
      return rows.map(({ channelId }) => String(channelId));
    },
    async run(key, signal) {
      const chores = await dueChores(Date.now())
        .selectAll("chores")
        .select(["channelId", "messageId", "platform", "server", "ref"])
        .where("channelId", "=", Number(key))
        .orderBy("postId")
        .limit(10)
        .execute();
      for (const chore of chores) {
        if (!(await awaitTurn(store, refOf(chore), platform.sender.pace, signal))) return;
        await settle(chore, await perform(store.db, platform, chore));
        await sleep(channelGap(platform.sender.pace, settings.POST_GAP), signal);
      }
    },
  };
}

async function perform(db: Db, { sender }: Platform, chore: Chore): Promise<ActionResult> {
  const [channel, messageId] = [refOf(chore), chore.messageId ?? ""];
  const [first, ...others] = await postsSentAs(db, chore.channelId, messageId);
  if (!first) return { kind: "done" };
  const outgoing = compose(channel, { posts: [first, ...others], list: first.list });
  switch (chore.kind) {
    case "edit":
      return sender.edit(channel, messageId, outgoing);
    case "thread":
      return sender.openThread(channel, messageId, outgoing.title);
    case "publish":
      return sender.publish(channel, messageId);
  }
}

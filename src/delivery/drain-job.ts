import type { Platform } from "../chat/platform.ts";
import type { Core } from "../core.ts";
import type { JobType } from "../jobs/jobs.ts";
import { LOOK_AHEAD } from "../posts/batch.ts";
import { waitingPosts } from "../posts/load.ts";
import { drainJobName } from "../posts/queue.ts";
import { SECOND, sleep } from "../time.ts";
import { lookAtGone } from "./closed.ts";
import { type Sending, sendFront } from "./send.ts";

const CHANNELS_AT_ONCE = 200;
/** A channel that must wait longer than this is left to a later tick. */
const LONGEST_PAUSE_MS = 2 * SECOND;
/** A long queue then gives up its place, so that channels beyond `CHANNELS_AT_ONCE` get their turn. */
const MESSAGES_PER_JOB = 10;

/** Sends what is waiting in one platform's channels, each in order and each apart from the others. */
export function drainJob(core: Core, platform: Platform): JobType {
  const name = drainJobName(platform.name);
  const allowed = core.settings.ALLOWED_SERVERS;
  const serves = ({ server }: { server: string }): boolean => !server || !allowed || allowed.includes(server);
  return {
    name,
    concurrency: CHANNELS_AT_ONCE,
    async due(now) {
      const { db } = core.store;
      const ready = db
        .selectFrom("channels")
        .select(["id", "server"])
        .where("readyAt", "<=", now + SECOND);
      const waiting = db.selectFrom("posts").select("channelId").where("dueAt", "<=", now);
      const rows = await ready
        .select("platform")
        .where("id", "in", waiting)
        .union(ready.select("platform").where("state", "=", "gone"))
        .execute();
      return rows.filter((row) => row.platform === platform.name && serves(row)).map(({ id }) => String(id));
    },
    async run(key, signal) {
      const { db } = core.store;
      for (let sent = 0; sent < MESSAGES_PER_JOB; ) {
        const channel = await db.selectFrom("channels").selectAll().where("id", "=", Number(key)).executeTakeFirst();
        if (!channel || !serves(channel) || signal.aborted) return;
        const wait = channel.readyAt - Date.now();
        if (wait > LONGEST_PAUSE_MS) return;
        const [first, ...later] = await waitingPosts(db, channel.id, wait > 0 ? 1 : LOOK_AHEAD, Date.now());
        if (!first && channel.state !== "gone") return;
        if (wait > 0) {
          await sleep(wait, signal);
          continue;
        }
        if (!first) return lookAtGone(core.store, platform, channel);
        const sending: Sending = { core, platform, channel, signal };
        if (!(await sendFront(sending, first, later))) return;
        sent++;
      }
      core.jobs.wake(name, [key]);
    },
  };
}

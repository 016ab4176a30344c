import { getChannel } from "../channels/channels.ts";
import type { Platform } from "../chat/platform.ts";
import type { Core } from "../core.ts";
import type { JobKey, JobType } from "../jobs/jobs.ts";
import { awaitPagePictures } from "../page-pictures/queue.ts";
import { LOOK_AHEAD } from "../posts/batch.ts";
import { frontOfQueue } from "../posts/load.ts";
import { channelJobKey, drainJobName } from "../posts/queue.ts";
import { beforeUnfiltered } from "../posts/unfiltered.ts";
import type { WaitingChannel } from "../posts/waiting.ts";
import { isServerAllowed } from "../settings/allowed-servers.ts";
import type { Settings } from "../settings/settings.ts";
import { MINUTE, SECOND, sleep } from "../time.ts";
import { probeGoneChannel } from "./closed-channels.ts";
import { sendNextMessage } from "./send.ts";

const CHANNELS_AT_ONCE = 200;
/** Of those, this many are kept for servers with few channels being sent to. */
const RESERVE = 50;
/** A channel that must wait longer than this is left to a later tick. */
const MAX_SLEEP_MS = 2 * SECOND;
/** After this many, the job queues itself again, so that the channels beyond `CHANNELS_AT_ONCE` are served too. */
const MESSAGES_PER_JOB = 10;
const MAX_FAILURES_WORTH_WAITING = 3;

/** Sends the due posts of one platform's channels. A job is keyed by channel, and sends that channel's posts in order. */
export function drainJob(
  core: Pick<Core, "store" | "settings" | "log" | "jobs" | "fetcher">,
  platform: Platform,
): JobType<JobKey> {
  const { store, settings, jobs } = core;
  const name = drainJobName(platform.name);
  return {
    name,
    concurrency: CHANNELS_AT_ONCE - RESERVE,
    reserve: RESERVE,
    async due(now) {
      const ready = store.db
        .selectFrom("channels")
        .select(["id", "server", "platform"])
        .where("readyAt", "<=", now + SECOND);
      const waiting = store.db.selectFrom("posts").select("channelId").where("dueAt", "<=", now);
      const rows = await ready
        .where("id", "in", waiting)
        .union(ready.where("state", "=", "gone"))
        .execute();
      return rows
        .filter((row) => row.platform === platform.name && isServerAllowed(settings, row.server))
        .map(({ id, server }) => channelJobKey(id, server));
    },
    async run(key, signal, slot) {
      for (let sent = 0; sent < MESSAGES_PER_JOB; ) {
        const channel = await getChannel(store.db, Number(key));
        if (!channel || !isServerAllowed(settings, channel.server) || signal.aborted) return;
        const waitMs = channel.readyAt - Date.now();
        if (waitMs > MAX_SLEEP_MS) return;
        const front = await frontOfQueue(store.db, channel.id, waitMs > 0 ? 1 : LOOK_AHEAD, Date.now());
        const [first, ...later] = beforeUnfiltered(front);
        if (!first && channel.state !== "gone") return;
        if (waitMs > 0) {
          await sleep(waitMs, signal);
          continue;
        }
        if (!first) return probeGoneChannel(store, platform, channel);
        if (await awaitPagePictures(core, [first, ...later], signal)) continue;
        if ((await sendNextMessage({ core, platform, channel, signal }, first, later)) === "stop") return;
        sent++;
      }
      jobs.wake(name, [{ key, group: slot?.group ?? "" }]);
    },
  };
}

/** Whether `drainJob` is likely to get a channel's posts out within a minute or so. */
export function drainsSoon(channel: WaitingChannel, settings: Pick<Settings, "ALLOWED_SERVERS">, now: number): boolean {
  return (
    channel.state === "open" &&
    channel.failures < MAX_FAILURES_WORTH_WAITING &&
    channel.readyAt < now + MINUTE &&
    isServerAllowed(settings, channel.server)
  );
}

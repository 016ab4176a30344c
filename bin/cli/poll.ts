import { refOf } from "../../src/channels/channels.ts";
import { formatChannel } from "../../src/chat/refs.ts";
import type { Core } from "../../src/core.ts";
import { drainsSoon } from "../../src/delivery/drain-job.ts";
import { countCheckedSince, markAllDue } from "../../src/feeds/checks.ts";
import { waitForStall } from "../../src/maintenance/stall.ts";
import { watchConnectivity } from "../../src/polling/connectivity.ts";
import { type WaitingChannel, waitingChannels } from "../../src/posts/waiting.ts";
import { pluralize } from "../../src/text/plural.ts";
import { MINUTE, SECOND, sleep } from "../../src/time.ts";
import type { Environment } from "../environment.ts";
import { feedJobs, schedule, wire } from "../wire.ts";
import { showProgress } from "./progress.ts";
import { untilSignal } from "./signal.ts";

/** Longer than the waits that `drainsSoon` accepts. */
const STALL_MS = 1.5 * MINUTE;

/** Checks every feed once and delivers what can be delivered, with the running bot's own jobs and scheduler. */
export async function poll(environment: Environment): Promise<void> {
  const { core, close } = await wire(environment);
  const stopping = new AbortController();
  void untilSignal().then(() => {
    stopping.abort();
    return core.jobs.stop();
  });
  try {
    await pollOnce(core, stopping.signal, STALL_MS + core.settings.FETCH_TIMEOUT);
  } finally {
    await close();
  }
}

/** Gives up when no work has been finished for `stallMs`. */
export async function pollOnce(core: Core, signal: AbortSignal, stallMs: number): Promise<void> {
  const { store, platforms, settings } = core;
  const start = Date.now();
  const feeds = pluralize(await store.write((db) => markAllDue(db, start)), "feed");
  const waiting = (): Promise<WaitingChannel[]> => waitingChannels(store.db, [...platforms.keys()], Date.now());
  const report = async (): Promise<void> =>
    showProgress(`Checked ${(await countCheckedSince(store.db, start)).checked} of ${feeds}`);
  const progress = process.stderr.isTTY ? setInterval(() => void report().catch(() => {}), SECOND / 2) : undefined;

  const connectivity = watchConnectivity(core);
  const scheduler = schedule(core, feedJobs(core, { dueBy: () => start, connectivity }));
  const ended = new AbortController();
  const waits = AbortSignal.any([signal, ended.signal]);
  async function work(): Promise<false> {
    await scheduler.runDueJobs();
    while (!waits.aborted && (await waiting()).some((channel) => drainsSoon(channel, settings, Date.now()))) {
      await sleep(SECOND, waits);
    }
    // The last checks and sends may have queued edits and threads.
    if (!waits.aborted) await scheduler.runDueJobs();
    return false;
  }
  let stalled: boolean;
  try {
    stalled = await Promise.race([work(), waitForStall(store.db, start, stallMs, ended.signal)]);
    if (stalled) await core.jobs.stop();
  } finally {
    ended.abort();
    await scheduler.stop();
    clearInterval(progress);
    showProgress("");
  }

  const { checked, failing } = await countCheckedSince(store.db, start);
  console.error(`Checked ${pluralize(checked, "feed")}${failing ? `; ${failing} failed` : ""}.`);
  const undelivered = (await waiting()).map(
    (channel) =>
      `${formatChannel(refOf(channel))} has ${pluralize(channel.posts, "post")} waiting. ${channel.reason ?? ""}`,
  );
  const problems = undelivered.length > 0 ? [...undelivered, "They are kept for the next run."] : [];
  if (stalled) {
    const time = pluralize(Math.ceil(stallMs / SECOND), "second");
    problems.push(`Stopped, because nothing was checked or sent for ${time}. Run feedkeep doctor, and poll again.`);
  }
  if (connectivity.postponed() > 0) {
    const unchecked = pluralize(connectivity.postponed(), "feed");
    problems.push(
      `${unchecked} could not be checked, because this machine's network or name server is failing. ` +
        "Check its connection, and poll again.",
    );
  }
  if (problems.length > 0) throw new Error(problems.join("\n"));
}

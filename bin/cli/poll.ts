import { refOf } from "../../src/channels/channels.ts";
import { formatChannel } from "../../src/chat/refs.ts";
import type { Core } from "../../src/core.ts";
import { tick } from "../../src/jobs/ticks.ts";
import { pruneJob } from "../../src/maintenance/prune-job.ts";
import { checkJob } from "../../src/polling/check-job.ts";
import { type WaitingChannel, waitingChannels } from "../../src/posts/waiting.ts";
import type { Db } from "../../src/store/tables.ts";
import { pluralize } from "../../src/text/plural.ts";
import { MINUTE, SECOND, sleep } from "../../src/time.ts";
import type { Environment } from "../environment.ts";
import { deliveryJobs, wire } from "../wire.ts";
import { showProgress } from "./progress.ts";
import { untilSignal } from "./signal.ts";

/** A channel that has failed this often is left for the next run. */
const MAX_FAILURES = 3;

/** Checks every feed once and delivers what can be delivered. */
export async function poll(environment: Environment): Promise<void> {
  const { core, close } = await wire(environment);
  const stopping = new AbortController();
  void untilSignal().then(() => {
    stopping.abort();
    return core.jobs.stop();
  });
  try {
    await pollOnce(core, stopping.signal);
  } finally {
    await close();
  }
}

async function pollOnce(core: Core, signal: AbortSignal): Promise<void> {
  const { store, jobs, platforms } = core;
  const start = Date.now();
  const { numUpdatedRows } = await store.write((db) =>
    db.updateTable("feeds").set({ nextCheckAt: start }).where("nextCheckAt", "is not", null).executeTakeFirst(),
  );
  const feeds = pluralize(Number(numUpdatedRows), "feed");
  const [check, delivery, prune] = [checkJob(core, () => start), deliveryJobs(core), pruneJob(core)];

  const report = async (): Promise<void> =>
    showProgress(`Checked ${(await tally(store.db, start)).checked} of ${feeds}`);
  const progress = process.stderr.isTTY ? setInterval(() => void report().catch(() => {}), SECOND / 2) : undefined;
  jobs.register(check);
  await tick([check], jobs);
  await jobs.idle();
  clearInterval(progress);
  showProgress("");

  const waiting = (): Promise<WaitingChannel[]> => waitingChannels(store.db, [...platforms.keys()], Date.now());
  const allowed = core.settings.ALLOWED_SERVERS;
  const hopeful = ({ state, failures, readyAt, server }: WaitingChannel): boolean =>
    state === "open" &&
    failures < MAX_FAILURES &&
    readyAt < Date.now() + MINUTE &&
    (!server || allowed?.includes(server) !== false);
  for (const work of [...delivery, prune]) jobs.register(work);
  while (!signal.aborted) {
    await tick([...delivery, prune], jobs);
    await jobs.idle();
    if (!(await waiting()).some(hopeful)) break;
    await sleep(SECOND, signal);
  }

  const { checked, failing } = await tally(store.db, start);
  console.error(`Checked ${pluralize(checked, "feed")}${failing ? `; ${failing} failed` : ""}.`);
  const stuck = (await waiting()).map(
    (channel) =>
      `${formatChannel(refOf(channel))} has ${pluralize(channel.posts, "post")} waiting. ${channel.reason ?? ""}`,
  );
  if (stuck.length > 0) throw new Error([...stuck, "They are kept for the next run."].join("\n"));
}

function tally(db: Db, since: number): Promise<{ checked: number; failing: number }> {
  return db
    .selectFrom("feeds")
    .select(({ fn }) => [fn.countAll<number>().as("checked"), fn.count<number>("error").as("failing")])
    .where("checkedAt", ">=", since)
    .executeTakeFirstOrThrow();
}

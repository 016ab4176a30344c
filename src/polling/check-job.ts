import type { Core } from "../core.ts";
import { resumeAllowed } from "../feeds/shut-out.ts";
import type { JobKey, JobType } from "../jobs/jobs.ts";
import { SECOND } from "../time.ts";
import { hostsAtOnce } from "./capacity.ts";
import { type CheckContext, checkHost } from "./check-host.ts";
import { type Connectivity, watchConnectivity } from "./connectivity.ts";
import { dueHostsReader } from "./due-hosts.ts";
import { batchUnchanged } from "./unchanged.ts";

const NAME = "check";
/** The part of a process's hosts at once that is kept for servers with few checks running. */
const RESERVE = 1 / 4;
/** With this many documents waiting to be parsed and stored, fetching more would only fill memory. */
const MAX_UNSTORED = 16;
/** A check that waits longer for a turn at the host that it is redirected to is postponed, which frees its slot. */
const MAX_REDIRECT_WAIT_MS = 10 * SECOND;

export interface CheckOptions {
  /** The time up to which feeds count as due. With it no check is postponed for a crowded host: it waits. */
  dueBy?(): number;
  connectivity?: Connectivity;
  /** How many hosts are checked at once. */
  hosts?: number;
}

/** Checks the feeds that are due. A job is keyed by host, so that one process at a time talks to it. */
export function checkJob(core: Core, options: CheckOptions = {}): JobType<JobKey> {
  const { store, settings, jobs } = core;
  const { dueBy = () => Date.now(), connectivity = watchConnectivity(core) } = options;
  const hosts = options.hosts ?? hostsAtOnce(settings.HOST_CONCURRENCY);
  const context: CheckContext = {
    core,
    dueBy,
    connectivity,
    storeUnchanged: batchUnchanged(core),
    unstored: new Set(),
    maxRedirectWaitMs: options.dueBy ? undefined : MAX_REDIRECT_WAIT_MS,
  };
  const readDueHosts = dueHostsReader(store.db);
  const reserve = Math.floor(hosts * RESERVE);
  // While the database takes no writes feeds stay due, and would be fetched again at every tick.
  let pausedUntil = 0;
  let resumed = false;
  return {
    name: NAME,
    concurrency: hosts - reserve,
    reserve,
    saturated: () => context.unstored.size >= MAX_UNSTORED,
    async due() {
      if (performance.now() < pausedUntil) return [];
      if (!resumed) await store.write((db) => resumeAllowed(db, settings.ALLOWED_SERVERS, dueBy()));
      resumed = true;
      return readDueHosts(dueBy());
    },
    async run(host, signal, slot) {
      if (performance.now() < pausedUntil) return;
      try {
        if (await checkHost(context, host, signal, slot)) jobs.wake(NAME, [{ key: host, group: slot?.group ?? "" }]);
      } catch (error) {
        pausedUntil = performance.now() + Math.min(settings.POLL_INTERVAL, 30 * SECOND);
        throw error;
      }
    },
  };
}

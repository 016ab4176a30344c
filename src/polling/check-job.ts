import type { Core } from "../core.ts";
import type { JobType } from "../jobs/jobs.ts";
import { SECOND } from "../time.ts";
import { checkHost } from "./check-host.ts";
import { batchUnchanged } from "./unchanged.ts";

const HOSTS_AT_ONCE = 64;

/**
 * Checks the feeds that are due. A job is keyed by host, so that one process at a time talks to it, however many
 * there are. `dueBy` gives the time up to which feeds count as due.
 */
export function checkJob(core: Core, dueBy: () => number = Date.now): JobType {
  // While the database takes no writes feeds stay due, and would be fetched again at every tick.
  let pausedUntil = 0;
  const storeUnchanged = batchUnchanged(core);
  return {
    name: "check",
    concurrency: HOSTS_AT_ONCE,
    async due() {
      if (performance.now() < pausedUntil) return [];
      const rows = await core.store.db
        .selectFrom("feeds")
        .select("host")
        .distinct()
        .where("nextCheckAt", "<=", dueBy())
        .execute();
      return rows.map(({ host }) => host);
    },
    async run(host, signal) {
      if (performance.now() < pausedUntil) return;
      try {
        await checkHost({ core, dueBy, storeUnchanged }, host, signal);
      } catch (error) {
        pausedUntil = performance.now() + Math.min(core.settings.POLL_INTERVAL, 30 * SECOND);
        throw error;
      }
    },
  };
}

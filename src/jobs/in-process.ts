import { EventEmitter, once, setMaxListeners } from "node:events";
import type { Log } from "../log.ts";
import { groupOf, type JobKey, type Jobs, type JobType, keyOf, runJob } from "./jobs.ts";
import { createSlots, type Slot, type Slots } from "./slots.ts";

interface JobQueue {
  type: JobType<JobKey>;
  slots: Slots;
  waiting: Set<string>;
  /** For each running job, the wake-ups since it began. They may have come after its last query, so it runs again. */
  running: Map<string, Map<string, JobKey>>;
}

/** Jobs queued in memory, for a single process on SQLite. */
export function inProcessJobs(log: Log): Jobs {
  const jobQueues = new Map<string, JobQueue>();
  const events = new EventEmitter().setMaxListeners(0);
  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);
  const busy = (): boolean => [...jobQueues.values()].some(({ waiting, running }) => waiting.size + running.size > 0);

  async function run(jobQueue: JobQueue, key: string, slot: Slot): Promise<void> {
    const wakeUps = new Map<string, JobKey>();
    jobQueue.waiting.delete(key);
    jobQueue.running.set(key, wakeUps);
    const succeeded = await runJob(jobQueue.type, key, stopping.signal, slot, log);
    jobQueue.running.delete(key);
    if (succeeded) for (const job of wakeUps.values()) add(jobQueue, job);
    jobQueue.slots.refill();
    if (!busy()) events.emit("idle");
  }

  function add({ slots, waiting, running }: JobQueue, job: JobKey): void {
    const key = keyOf(job);
    if (stopping.signal.aborted || running.get(key)?.set(groupOf(job), job)) return;
    waiting.add(key);
    slots.enqueue(key, groupOf(job));
  }

  async function idle(): Promise<void> {
    while (busy()) await once(events, "idle");
  }

  return {
    register(type) {
      const slots = createSlots(type, (key, slot) => void run(jobQueue, key, slot));
      const jobQueue: JobQueue = { type, slots, waiting: new Set(), running: new Map() };
      jobQueues.set(type.name, jobQueue);
    },
    wake(name, keys) {
      const jobQueue = jobQueues.get(name);
      if (jobQueue) for (const job of keys) add(jobQueue, job);
    },
    idle,
    async stop() {
      stopping.abort();
      for (const { slots, waiting } of jobQueues.values()) {
        for (const key of waiting) slots.cancel(key);
        waiting.clear();
      }
      if (!busy()) events.emit("idle");
      await idle();
      jobQueues.clear();
    },
  };
}

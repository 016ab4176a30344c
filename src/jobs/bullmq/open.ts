import type { Log } from "../../log.ts";
import { sleep } from "../../time.ts";
import { type Jobs, keyOf } from "../jobs.ts";
import { openBackend } from "./backend.ts";
import { type Consumer, startConsumer } from "./consumer.ts";
import { createProducer, type Producer } from "./producer.ts";

const IDLE_POLL_MS = 100;

/** Jobs that every process on one PostgreSQL database shares. */
export async function openBullJobs(url: string, log: Log): Promise<Jobs> {
  const backend = await openBackend(url, log);
  const producers = new Map<string, Producer>();
  const consumers = new Map<string, Consumer>();
  const stopping = new AbortController();
  let stopped: Promise<void> | undefined;
  let idling: Promise<unknown> | undefined;
  let wakes = 0;

  function producerOf(name: string): Producer {
    const producer = producers.get(name) ?? createProducer(backend, name, log);
    producers.set(name, producer);
    return producer;
  }

  /** Waits only for the jobs that are queued or running now, because other processes may keep adding more. */
  async function waitForCurrentJobs(producer: Producer): Promise<void> {
    await producer.flushed();
    let remaining: string[] | undefined;
    while (!stopping.signal.aborted) {
      const ids = await producer.queued();
      remaining = remaining?.filter((id) => ids.has(id)) ?? [...ids];
      if (remaining.length === 0) return;
      await sleep(IDLE_POLL_MS + remaining.length / 10, stopping.signal);
    }
  }

  async function stop(): Promise<void> {
    stopping.abort();
    await Promise.all([...consumers.values()].map((consumer) => consumer.stop()));
    // A BullMQ call that is in flight when the backend closes never settles, so wait for those calls first.
    await Promise.allSettled([idling, ...[...producers.values()].map((producer) => producer.flushed())]);
    await backend.close();
  }

  return {
    register(type) {
      if (!stopping.signal.aborted) consumers.set(type.name, startConsumer(backend, type, log));
    },
    wake(name, keys) {
      if (keys.length === 0 || stopping.signal.aborted) return;
      const consumer = consumers.get(name);
      if (consumer) wakes++;
      // A job that is running in another process misses this wake-up. The next tick finds its work.
      producerOf(name).wake(keys.filter((job) => !consumer?.rerunIfRunning(keyOf(job))));
    },
    async idle() {
      for (let seen = -1; seen !== wakes && !stopping.signal.aborted; ) {
        seen = wakes;
        idling = Promise.all([...consumers.keys()].map((name) => waitForCurrentJobs(producerOf(name))));
        await idling;
      }
    },
    stop() {
      stopped ??= stop();
      return stopped;
    },
  };
}

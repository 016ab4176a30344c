import type { Log } from "../../log.ts";
import { sleep } from "../../time.ts";
import type { Jobs } from "../jobs.ts";
import { openBackend } from "./backend.ts";
import { type Consumer, startConsumer } from "./consumer.ts";
import { createProducer, type Producer } from "./producer.ts";

const LOOK_GAP_MS = 100;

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

  /** Waits for the jobs that are there now. Other processes may never let the queue run empty. */
  async function outlast(producer: Producer): Promise<void> {
    await producer.flushed();
    let left: string[] | undefined;
    while (!stopping.signal.aborted) {
      const ids = await producer.queued();
      left = left?.filter((id) => ids.has(id)) ?? [...ids];
      if (left.length === 0) return;
      await sleep(LOOK_GAP_MS + left.length / 10, stopping.signal);
    }
  }

  async function stop(): Promise<void> {
    stopping.abort();
    await Promise.all([...consumers.values()].map((consumer) => consumer.stop()));
    // BullMQ never answers a call that its closing overtakes.
    await Promise.allSettled([idling, ...[...producers.values()].map((producer) => producer.flushed())]);
    await backend.close();
  }

  return {
    register(work) {
      if (!stopping.signal.aborted) consumers.set(work.name, startConsumer(backend, work, log));
    },
    wake(name, keys) {
      if (keys.length === 0 || stopping.signal.aborted) return;
      const consumer = consumers.get(name);
      if (consumer) wakes++;
      // A job that is running in another process misses this, and the next tick makes up for it.
      producerOf(name).wake(keys.filter((key) => !consumer?.repeat(key)));
    },
    backlogged: (name) => producers.get(name)?.backlogged() ?? false,
    async idle() {
      for (let seen = -1; seen !== wakes && !stopping.signal.aborted; ) {
        seen = wakes;
        idling = Promise.all([...consumers.keys()].map((name) => outlast(producerOf(name))));
        await idling;
      }
    },
    stop() {
      stopped ??= stop();
      return stopped;
    },
  };
}

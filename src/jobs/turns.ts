import { createSlots, type Slot } from "./slots.ts";

export type GroupTurns = <Result>(group: string, work: () => Result | Promise<Result>) => Promise<Result>;

/** Runs one piece of work at a time, each in its own iteration of the event loop. Groups take turns. */
export function createGroupTurns(): GroupTurns {
  const waiting = new Map<string, (slot: Slot) => void>();
  const slots = createSlots({ concurrency: 1 }, (key, slot) => waiting.get(key)?.(slot));
  let count = 0;
  return async (group, work) => {
    const key = String(count++);
    const slot = await new Promise<Slot>((resolve) => {
      waiting.set(key, resolve);
      slots.enqueue(key, group);
    });
    waiting.delete(key);
    try {
      return await work();
    } finally {
      slot.release();
    }
  };
}

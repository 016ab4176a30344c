import { setTimeout } from "node:timers/promises";

/** Waits for something that another process or socket brings about. */
export async function until<T>(what: string, found: () => T | Promise<T>, seconds = 30): Promise<NonNullable<T>> {
  for (const end = Date.now() + seconds * 1000; Date.now() < end; await setTimeout(20)) {
    const result = await found();
    if (result) return result;
  }
  throw new Error(`Waited ${seconds} s for ${what}`);
}

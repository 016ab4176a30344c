import { setTimeout } from "node:timers/promises";

/** Waits for something that another process or socket brings about. */
export async function until<T>(what: string, found: () => T | Promise<T>, seconds = 30): Promise<NonNullable<T>> {
  for (const end = Date.now() + seconds * 1000; Date.now() < end; ) {
    const start = Date.now();
    const result = await found();
    if (result) return result;
    // The bot often shares this process, so a costly look must not crowd it out.
    await setTimeout(Math.min(500, 30 + 20 * (Date.now() - start)));
  }
  throw new Error(`Waited ${seconds} s for ${what}`);
}

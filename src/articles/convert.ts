import { createHash } from "node:crypto";
import { LRUCache } from "lru-cache";
import { createThreadPool, TaskTimeoutError } from "../threads/pool.ts";
import { createTurns } from "../threads/turns.ts";
import { SECOND } from "../time.ts";
import { type Conversion, type ConversionTask, runConversion } from "./conversions.ts";
import { type ArticleText, TOO_LONG } from "./readable.ts";

/** HTML within both of these takes less time on the event loop than a thread takes to start. */
const MAX_SHORT_LENGTH = 30_000;
const MAX_SHORT_TAGS = 1500;
const CACHE_BYTES = 32_000_000;
const ENTRY_OVERHEAD_BYTES = 200;

const pool = createThreadPool<ConversionTask, string[]>({
  script: new URL("./convert-worker.js", import.meta.url),
  maxThreads: 2,
  memoryLimitMb: 192,
  timeoutMs: 20 * SECOND,
  timeoutMessage: "converting the article took too long",
});
const inTurn = createTurns();
/** Keyed by a hash of the input, so a result is never stale, and reaches only those who could read the input. */
const cache = new LRUCache<string, string[]>({
  maxSize: CACHE_BYTES,
  sizeCalculation: (parts) => parts.reduce((bytes, part) => bytes + 2 * part.length, ENTRY_OVERHEAD_BYTES),
});
const inFlight = new Map<string, Promise<string[]>>();

/**
 * Converts a long article on a worker thread, once for all who ask. `requester` names the person or visitor whose turn
 * it takes. Rejects with `BusyError` when they have too many waiting.
 */
export async function convert(text: ArticleText, conversion: Conversion, requester: string): Promise<string[]> {
  const task = { text, conversion };
  const pageHtml = conversion.to === "merged" ? conversion.pageHtml : "";
  if (isShort(text.html + pageHtml)) return runConversion(task);

  const settings = JSON.stringify([
    { ...text, html: text.html.length },
    { ...conversion, pageHtml: undefined },
  ]);
  const key = createHash("sha256").update(settings).update(text.html).update(pageHtml).digest("base64");
  const known = (): string[] | Promise<string[]> | undefined => cache.get(key) ?? inFlight.get(key);
  // A task is in flight only once its turn has come, so nobody waits in another requester's queue.
  return known() ?? inTurn(requester, async () => known() ?? start(key, task));
}

function isShort(html: string): boolean {
  return html.length <= MAX_SHORT_LENGTH && html.split("<").length <= MAX_SHORT_TAGS + 1;
}

async function start(key: string, task: ConversionTask): Promise<string[]> {
  const running = pool.run(task).catch((error: unknown) => {
    if (!exceededLimit(error)) throw error;
    const { text, conversion } = task;
    return conversion.to === "merged" ? [] : runConversion({ text: { ...text, html: TOO_LONG }, conversion });
  });
  inFlight.set(key, running);
  try {
    const result = await running;
    cache.set(key, result);
    return result;
  } finally {
    inFlight.delete(key);
  }
}

function exceededLimit(error: unknown): boolean {
  return error instanceof TaskTimeoutError || (error as NodeJS.ErrnoException).code === "ERR_WORKER_OUT_OF_MEMORY";
}

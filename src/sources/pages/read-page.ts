import { createThreadPool, TaskTimeoutError } from "../../threads/pool.ts";
import { SECOND } from "../../time.ts";
import type { PageInput, PageReading } from "./reading.ts";

const MAX_PAGE_BYTES = 5 * 1024 * 1024;

/** One pool for the whole process, so that its memory is bounded however many pages are followed. */
const pool = createThreadPool<PageInput, PageReading>({
  script: new URL("./worker.js", import.meta.url),
  maxThreads: 2,
  memoryLimitMb: 256,
  timeoutMs: 20 * SECOND,
  timeoutMessage: "reading it took too long",
});

/** Finds the lists of entries on a web page, on a worker thread. A page over any limit is `too-large`. */
export async function readPage({ bytes, contentType, url, selector }: PageInput): Promise<PageReading> {
  if (bytes.length > MAX_PAGE_BYTES) return { kind: "no-list", reason: "too-large" };
  try {
    return await pool.run({ bytes, contentType, url, selector });
  } catch (error) {
    const outOfMemory = (error as NodeJS.ErrnoException).code === "ERR_WORKER_OUT_OF_MEMORY";
    if (outOfMemory || error instanceof TaskTimeoutError) return { kind: "no-list", reason: "too-large" };
    throw error;
  }
}

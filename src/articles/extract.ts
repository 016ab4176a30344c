import { once } from "node:events";
import { Worker } from "node:worker_threads";
import PQueue from "p-queue";
import type { PageResult } from "../sources/fetcher.ts";
import { MINUTE } from "../time.ts";

export type Download = Extract<PageResult, { kind: "page" }>;

/** The readable part of a web page. Its `html` is sanitised, and empty when it holds no article. */
export interface Page {
  title: string | null;
  author: string | null;
  summary: string | null;
  image: string | null;
  html: string;
}

const TIME_LIMIT_MS = MINUTE;
const MEMORY_LIMIT_MB = 256;
/** A thread cannot load TypeScript, so a run from source uses the built file too. */
const SCRIPT = new URL(
  import.meta.url.endsWith(".ts") ? "../../dist/src/articles/extract-worker.js" : "./extract-worker.js",
  import.meta.url,
);

/** Bounds the memory of the whole process, whoever asks. */
const threads = new PQueue({ concurrency: 2 });

/** Reads a page on a thread of its own. Rejects when that takes too long or too much memory, or `signal` aborts. */
export function extractPage(download: Download, signal?: AbortSignal): Promise<Page> {
  return threads.add(async () => {
    signal?.throwIfAborted();
    const resourceLimits = { maxOldGenerationSizeMb: MEMORY_LIMIT_MB };
    const worker = new Worker(SCRIPT, { workerData: download, execArgv: [], resourceLimits });
    const overdue = setTimeout(() => worker.emit("error", new Error("reading it took too long")), TIME_LIMIT_MS);
    try {
      const [page] = (await once(worker, "message", { signal })) as [Page];
      return page;
    } finally {
      clearTimeout(overdue);
      await worker.on("error", () => {}).terminate();
    }
  });
}

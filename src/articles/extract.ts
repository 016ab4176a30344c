import type { PageResult } from "../sources/fetcher.ts";
import { createThreadPool } from "../threads/pool.ts";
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

/** One pool for the whole process, so that its memory is bounded however many callers there are. */
const pool = createThreadPool<Download, Page>({
  script: new URL("./extract-worker.js", import.meta.url),
  maxThreads: 2,
  memoryLimitMb: 256,
  timeoutMs: MINUTE,
  timeoutMessage: "reading it took too long",
});

/** Extracts the article on a worker thread. Rejects when that takes too long or too much memory, or `signal` aborts. */
export function extractPage(download: Download, signal?: AbortSignal): Promise<Page> {
  return pool.run(download, { signal });
}

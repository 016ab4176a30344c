import { redactUrl } from "../../text/url/secrets.ts";
import { createThreadPool, TaskTimeoutError } from "../../threads/pool.ts";
import { createTurns } from "../../threads/turns.ts";
import { SECOND } from "../../time.ts";
import { readImport } from "./read.ts";

type Input = Parameters<typeof readImport>;
type Result = ReturnType<typeof readImport>;

export const MAX_IMPORT_MB = 5;
export const FILE_TOO_LARGE = `That file is larger than ${MAX_IMPORT_MB} MB, which no list of feeds needs. Is it the right one?`;
const MAX_ENTRIES = 10_000;
/** What an export from chat puts in place of a token, URL-encoded. */
const REDACTED = encodeURIComponent("…");
const MAX_BYTES_ON_EVENT_LOOP = 4000;

const pool = createThreadPool<Input, Result>({
  script: new URL("./worker.js", import.meta.url),
  maxThreads: 2,
  memoryLimitMb: 192,
  timeoutMs: 20 * SECOND,
  timeoutMessage: "That file took too long to read. Export it again, or split it.",
});
const inTurn = createTurns();

/** `readImport` for a member's file. A large one is read on a worker thread, in the turn of `requester`. */
export async function readUpload(bytes: Uint8Array, requester: string, options: Input[2] = {}): Promise<Result> {
  const input: Input = [bytes, MAX_ENTRIES, options];
  const list = bytes.length <= MAX_BYTES_ON_EVENT_LOOP ? readImport(...input) : await readOnThread(input, requester);
  if ("error" in list) return list;
  if (list.feeds.length + list.skipped.length === 0) return { error: "That file lists no feeds." };
  const incomplete = list.feeds
    .filter(({ url }) => url.includes(REDACTED))
    .map(({ url, title }) => ({ what: title ?? redactUrl(url), why: "its token was left out of the export" }));
  return { feeds: list.feeds.filter(({ url }) => !url.includes(REDACTED)), skipped: [...incomplete, ...list.skipped] };
}

function readOnThread(input: Input, requester: string): Promise<Result> {
  return inTurn(requester, () => pool.run(input)).catch((error: unknown) => {
    if (error instanceof TaskTimeoutError) return { error: error.message };
    throw error;
  });
}

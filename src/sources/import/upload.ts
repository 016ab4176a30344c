import { createThreadPool, TaskTimeoutError } from "../../threads/pool.ts";
import { createTurns } from "../../threads/turns.ts";
import { SECOND } from "../../time.ts";
import { readImport } from "./read.ts";

type Result = ReturnType<typeof readImport>;

const MAX_BYTES_ON_EVENT_LOOP = 4000;

const pool = createThreadPool<{ bytes: Uint8Array; maxEntries: number }, Result>({
  script: new URL("./worker.js", import.meta.url),
  maxThreads: 2,
  memoryLimitMb: 192,
  timeoutMs: 20 * SECOND,
  timeoutMessage: "That file took too long to read. Export it again, or split it.",
});
const inTurn = createTurns();

/** `readImport` for a member's file. A large one is read on a worker thread, in the turn of `requester`. */
export async function readUpload(bytes: Uint8Array, maxEntries: number, requester: string): Promise<Result> {
  if (bytes.length <= MAX_BYTES_ON_EVENT_LOOP) return readImport(bytes, maxEntries);
  return inTurn(requester, () => pool.run({ bytes, maxEntries })).catch((error: unknown) => {
    if (error instanceof TaskTimeoutError) return { error: error.message };
    throw error;
  });
}

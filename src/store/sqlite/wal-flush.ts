import { type FileHandle, open } from "node:fs/promises";

export interface WalFlusher {
  /** Resolves once all that was committed before the call is on disk. */
  flush(): Promise<void>;
  close(): Promise<void>;
}

/**
 * Makes commits outlast a power cut, which could otherwise undo the mark that a post is being sent and so repeat it.
 * SQLite keeps its locks on the database and its -shm file, so a second handle on the log disturbs none.
 */
export function walFlusher(path: string): WalFlusher {
  let handle: FileHandle | undefined;
  let last: Promise<unknown> = Promise.resolve();
  let next: Promise<void> | null = null;

  async function sync(): Promise<void> {
    // A flush that has begun may miss later commits, so those wait for one more.
    next = null;
    handle ??= await open(path, "r+");
    await handle.datasync();
  }

  return {
    flush() {
      next ??= last.then(sync);
      last = next.catch(() => {});
      return next;
    },
    async close() {
      await last;
      await handle?.close();
    },
  };
}

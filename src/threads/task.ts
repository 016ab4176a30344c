import { type MessagePort, parentPort } from "node:worker_threads";

/**
 * A function that runs on a worker thread. Its input, output and chunks are copied between threads, so they must be
 * plain data. Receiving a large output blocks the main thread: pass its pieces to `sendChunk` instead.
 */
export type Task<Input, Output, Chunk = never> = (
  input: Input,
  sendChunk: (chunk: Chunk) => void,
) => Output | Promise<Output>;

export interface TaskRequest<Input> {
  input: Input;
  chunkPort: MessagePort;
}

export type TaskEvent<Output> =
  { kind: "started" } | { kind: "returned"; output: Output } | { kind: "threw"; error: unknown };

/** Call this once in the script of a thread pool. It runs `task` for each input that the pool sends. */
export function serveTask<Input, Output, Chunk = never>(task: Task<Input, Output, Chunk>): void {
  const report = (event: TaskEvent<Output>): void => parentPort?.postMessage(event);
  parentPort?.on("message", async ({ input, chunkPort }: TaskRequest<Input>) => {
    report({ kind: "started" });
    try {
      report({ kind: "returned", output: await task(input, (chunk) => chunkPort.postMessage(chunk)) });
    } catch (error) {
      report({ kind: "threw", error });
    }
  });
}

// tinypool and piscina have no time limit of their own. An abort signal with a timer would also count a task's wait
// in the queue, so one slow task would fail those behind it.
import { setImmediate } from "node:timers/promises";
import { MessageChannel, receiveMessageOnPort, Worker } from "node:worker_threads";
import PQueue from "p-queue";
import { SECOND } from "../time.ts";
import type { TaskEvent, TaskRequest } from "./task.ts";

/** An idle thread ends after this long, which frees its memory. */
const IDLE_MS = 5 * SECOND;

export interface ThreadPoolOptions {
  /** The module that calls `serveTask`, as in `new URL("./worker.js", import.meta.url)`. */
  script: URL;
  maxThreads: number;
  /** The heap limit of each thread. */
  memoryLimitMb: number;
  /** For one task. Neither its wait in the queue nor the start of a thread counts. */
  timeoutMs: number;
  /** The message of the `TaskTimeoutError`. */
  timeoutMessage: string;
}

interface RunOptions<Chunk> {
  /** Stops a running task at once. A queued task is rejected when it reaches the front of the queue. */
  signal?: AbortSignal | undefined;
  /** Gets the task's chunks in order, one for each iteration of the event loop, before `run` resolves. */
  onChunk?(chunk: Chunk): void;
}

/** The type parameters are those of the `Task` that the script serves. */
export interface ThreadPool<Input, Output, Chunk = never> {
  /** Rejects when the task throws, exceeds the time or memory limit, or is aborted. Other tasks are not affected. */
  run(input: Input, options?: RunOptions<Chunk>): Promise<Output>;
  /** Rejects the queued and running tasks, and ends all threads. A later `run` starts a new thread. */
  close(): Promise<void>;
}

export class TaskTimeoutError extends Error {}

/** Runs CPU-heavy work off the event loop. Threads start on demand, and idle ones do not keep the process alive. */
export function createThreadPool<Input, Output, Chunk = never>(
  options: ThreadPoolOptions,
): ThreadPool<Input, Output, Chunk> {
  const queue = new PQueue({ concurrency: options.maxThreads });
  /** Each idle thread, with the timer that ends it. */
  const idle = new Map<Worker, NodeJS.Timeout>();
  let closing = new AbortController();

  function removeFromIdle(worker: Worker): void {
    clearTimeout(idle.get(worker));
    idle.delete(worker);
  }

  function terminate(worker: Worker): Promise<unknown> {
    removeFromIdle(worker);
    return worker.terminate();
  }

  function spawn(): Worker {
    const resourceLimits = { maxOldGenerationSizeMb: options.memoryLimitMb };
    const worker = new Worker(compiled(options.script), { execArgv: [], resourceLimits });
    // An `error` event without a listener would crash the process.
    return worker.on("error", () => removeFromIdle(worker)).on("exit", () => removeFromIdle(worker));
  }

  function acquire(): Worker {
    const [worker = spawn()] = idle.keys();
    removeFromIdle(worker);
    worker.ref();
    return worker;
  }

  function release(worker: Worker): void {
    worker.unref();
    idle.set(worker, setTimeout(terminate, IDLE_MS, worker).unref());
  }

  /** Rejects with a signal's reason, a `TaskTimeoutError`, or the error that ended the thread. */
  function execute(
    worker: Worker,
    request: TaskRequest<Input>,
    signals: AbortSignal[],
  ): Promise<Exclude<TaskEvent<Output>, { kind: "started" }>> {
    return new Promise((resolve, reject) => {
      let timer: NodeJS.Timeout | undefined;
      function cleanUp(): void {
        clearTimeout(timer);
        worker.off("message", onMessage).off("error", fail).off("exit", onExit);
        for (const signal of signals) signal.removeEventListener("abort", onAbort);
      }
      function fail(error: unknown): void {
        cleanUp();
        reject(error);
      }
      function onMessage(event: TaskEvent<Output>): void {
        if (event.kind === "started") {
          timer = setTimeout(() => fail(new TaskTimeoutError(options.timeoutMessage)), options.timeoutMs);
          return;
        }
        cleanUp();
        resolve(event);
      }
      const onExit = (code: number): void => fail(new Error(`the worker thread exited with code ${code}`));
      const onAbort = (): void => fail(signals.find(({ aborted }) => aborted)?.reason);

      worker.postMessage(request, [request.chunkPort]);
      worker.on("message", onMessage).on("error", fail).on("exit", onExit);
      for (const signal of signals) signal.addEventListener("abort", onAbort);
    });
  }

  async function runOnThread(
    input: Input,
    { signal, onChunk }: RunOptions<Chunk>,
    closed: AbortSignal,
  ): Promise<Output> {
    const signals = signal ? [closed, signal] : [closed];
    for (const each of signals) each.throwIfAborted();
    const worker = acquire();
    const { port1, port2 } = new MessageChannel();
    try {
      const result = await execute(worker, { input, chunkPort: port2 }, signals).catch(async (error: unknown) => {
        await terminate(worker);
        throw error;
      });
      release(worker);
      if (result.kind === "threw") throw result.error;
      for (let chunk = receiveMessageOnPort(port1); chunk; chunk = receiveMessageOnPort(port1)) {
        onChunk?.(chunk.message);
        await setImmediate();
      }
      return result.output;
    } finally {
      port1.close();
    }
  }

  return {
    run(input, runOptions = {}) {
      const closed = closing.signal;
      return queue.add(() => runOnThread(input, runOptions, closed));
    },
    async close() {
      closing.abort();
      closing = new AbortController();
      await queue.onIdle();
      await Promise.all([...idle.keys()].map(terminate));
    },
  };
}

/** A worker thread cannot load TypeScript, so a run from src/, as in tests, takes the script from dist/. */
function compiled(script: URL): URL {
  if (!import.meta.url.endsWith(".ts")) return script;
  const src = new URL("../", import.meta.url);
  return new URL(script.href.replace(src.href, new URL("../dist/src/", src).href));
}

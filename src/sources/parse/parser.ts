import { once } from "node:events";
import { setImmediate } from "node:timers/promises";
import { MessageChannel, receiveMessageOnPort, Worker } from "node:worker_threads";
import PQueue from "p-queue";
import { parseDocument } from "./document.ts";
import type { ParseInput, ParseResult } from "./result.ts";

/** Work on a document above this size is kept off the event loop. */
export const LARGE_BYTES = 256 * 1024;
/** Many small documents can arrive in one turn of the event loop. After this long, commands get theirs. */
const SHARE_MS = 10;
const IDLE_MS = 5000;
const TIME_LIMIT_MS = 60_000;
/** A thread cannot load TypeScript, so a run from source uses the built file too. */
const SCRIPT = new URL(
  import.meta.url.endsWith(".ts") ? "../../../dist/src/sources/parse/worker.js" : "./worker.js",
  import.meta.url,
);

export interface Parser {
  parse(source: ParseInput): Promise<ParseResult>;
  close(): Promise<void>;
}

/** Parses small documents on the event loop, and large ones in turn on a thread that lives only while there are some. */
export function createParser(): Parser {
  let worker: Worker | undefined;
  let idle: NodeJS.Timeout | undefined;
  let queue: Promise<unknown> = Promise.resolve();
  const small = new PQueue({ concurrency: 1 });
  let shareEnds = 0;
  let closing = new AbortController();

  async function onEventLoop(source: ParseInput): Promise<ParseResult> {
    if (performance.now() > shareEnds) {
      await setImmediate();
      shareEnds = performance.now() + SHARE_MS;
    }
    return parseDocument(source);
  }

  async function release(): Promise<void> {
    const ending = worker?.terminate();
    worker = undefined;
    await ending;
  }

  async function onThread(source: ParseInput, closed: AbortSignal): Promise<ParseResult> {
    closed.throwIfAborted();
    clearTimeout(idle);
    worker ??= new Worker(SCRIPT, { execArgv: [], resourceLimits: { maxOldGenerationSizeMb: 1024 } });
    const thread = worker;
    const { port1, port2 } = new MessageChannel();
    const overdue = setTimeout(() => thread.emit("error", new Error("reading it took over a minute")), TIME_LIMIT_MS);
    try {
      thread.postMessage({ source, port: port2 }, [port2]);
      const [parsed] = (await once(thread, "message", { signal: closed })) as [ParseResult];
      clearTimeout(overdue);
      for (let batch = receiveMessageOnPort(port1); batch; batch = receiveMessageOnPort(port1)) {
        if (parsed.kind === "feed") parsed.feed.entries.push(...batch.message);
        await setImmediate();
      }
      thread.unref();
      idle = setTimeout(release, IDLE_MS).unref();
      return parsed;
    } catch (error) {
      clearTimeout(overdue);
      await release();
      throw error;
    } finally {
      port1.close();
    }
  }

  return {
    parse(source) {
      if (source.bytes.length <= LARGE_BYTES) return small.add(() => onEventLoop(source));
      const { signal } = closing;
      const parsed = queue.then(() => onThread(source, signal));
      queue = parsed.then(
        () => {},
        () => {},
      );
      return parsed;
    },
    async close() {
      closing.abort();
      closing = new AbortController();
      await queue;
      clearTimeout(idle);
      await release();
    },
  };
}

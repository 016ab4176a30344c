import { setImmediate } from "node:timers/promises";
import PQueue from "p-queue";
import { createThreadPool } from "../../threads/pool.ts";
import { MINUTE } from "../../time.ts";
import { parseDocument } from "./document.ts";
import { type Fingerprint, fingerprintOf } from "./fingerprint.ts";
import type { DocumentInput, ParsedEntries, ParseInput, ParseResult, ParseTask } from "./result.ts";

/** A document above this size is parsed and hashed off the event loop. */
export const LARGE_BYTES = 1024 * 1024;
/** So is a document with a part above this size, since parsing yields to the event loop only between parts. */
const LARGE_PART_BYTES = 256 * 1024;
/** Many small documents can arrive at once. Parsing yields to the event loop this often, so that commands still run. */
const TIME_SLICE_MS = 5;

export interface Parser {
  /** Without its fingerprint, the document counts as one part. */
  parse(input: ParseInput, fingerprint: Fingerprint | null): Promise<ParseResult>;
  fingerprint(input: DocumentInput): Promise<Fingerprint | null>;
  close(): Promise<void>;
}

/** Parses small documents on the event loop, and large ones one at a time on a worker thread. */
export function createParser(): Parser {
  const smallDocuments = new PQueue({ concurrency: 1 });
  let sliceEndsAt = 0;
  const pool = createThreadPool<ParseTask, ParseResult | Fingerprint | null, ParsedEntries>({
    script: new URL("./worker.js", import.meta.url),
    maxThreads: 1,
    memoryLimitMb: 1024,
    timeoutMs: MINUTE,
    timeoutMessage: "reading it took over a minute",
  });

  function onEventLoop<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    return smallDocuments.add(async () => {
      if (performance.now() > sliceEndsAt) {
        await setImmediate();
        sliceEndsAt = performance.now() + TIME_SLICE_MS;
      }
      return work();
    });
  }

  async function parseOnThread(input: ParseInput): Promise<ParseResult> {
    const entries: ParsedEntries = [];
    const result = (await pool.run(
      { kind: "parse", input },
      { onChunk: (batch) => entries.push(...batch) },
    )) as ParseResult;
    return result.kind === "feed" ? { ...result, feed: { ...result.feed, entries } } : result;
  }

  return {
    parse(input, fingerprint) {
      const { length } = input.bytes;
      const isLarge = length > LARGE_BYTES || (fingerprint?.largestPartBytes ?? length) > LARGE_PART_BYTES;
      return isLarge ? parseOnThread(input) : onEventLoop(() => parseDocument(input, fingerprint?.outline));
    },
    fingerprint: (input) =>
      input.bytes.length > LARGE_BYTES
        ? (pool.run({ kind: "fingerprint", input }) as Promise<Fingerprint | null>)
        : onEventLoop(() => fingerprintOf(input)),
    close: () => pool.close(),
  };
}

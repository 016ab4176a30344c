import type { Readable } from "node:stream";
import type { Deadline } from "../deadline.ts";
import { connectionReset, HeadReceived, TooLargeError } from "../errors.ts";
import type { Headers } from "../headers.ts";
import type { Lease } from "./byte-semaphore.ts";
import { FREE_DOWNLOAD_BYTES } from "./memory-budget.ts";

export const ERROR_PAGE_BYTES = 256 * 1024;
/** How long the rest of a declared length is waited for, once the end tag of a feed has arrived. */
const AFTER_END_MS = 2000;
const FEED_END = /<\/(?:rss|feed|rdf:RDF)>\s*$/;
/** Some sites put several hundred kilobytes of scripts and styles before their `<meta>` tags. */
export const MAX_HEAD_BYTES = 1024 * 1024;
const HEAD_END = /<\/head\s*>/i;

/** A response whose headers have arrived. */
export interface IncomingResponse {
  status: number;
  headers: Headers;
  body: Readable;
  /** Whether a body that has ended was sent in full. */
  isComplete(): boolean;
  /** The error that the HTTP parser met after the headers, as when more bytes came than were declared. */
  parseError?(): Error | undefined;
}

export interface Limits {
  maxBytes: number;
  deadline: Deadline;
  /** Ends the download after a web page's `<head>`, and at once when the body is no web page. */
  headOnly?: boolean;
  /** The download's share of the memory budget, which begins with the first call. */
  lease(): Lease;
}

export interface Download {
  bytes: Buffer;
  /** Why the body broke off after `bytes`. */
  error?: Error;
}

/** Buffers a body, still compressed. That of an error page or a redirect may be truncated. */
export async function download(
  { status, headers, body, isComplete, parseError }: IncomingResponse,
  limits: Limits,
): Promise<Download> {
  const { deadline } = limits;
  const maxBytes = status < 300 ? limits.maxBytes : ERROR_PAGE_BYTES;
  const headOnly = status < 300 && limits.headOnly;
  const chunks: Buffer[] = [];
  let size = 0;
  let interruption: Error | undefined;
  let afterEnd: NodeJS.Timeout | undefined;
  const declared = Number(headers["content-length"]);

  function waitForMemory(granted: Promise<void>): void {
    body.pause();
    deadline.stop();
    void granted.then(() => {
      if (body.destroyed) return;
      deadline.start();
      body.resume();
    });
  }

  try {
    if (headOnly && !/html/i.test(String(headers["content-type"] ?? "html"))) throw new HeadReceived();
    if (status < 300 && !headOnly && declared > maxBytes) throw new TooLargeError();
    await deadline.step<void>((resolve, reject) => {
      const onClose = (): void => (body.readableEnded ? undefined : reject(connectionReset()));
      if (body.destroyed) onClose();
      body.on("error", reject).on("close", onClose);
      body.on("end", () => (isComplete() ? resolve() : reject(connectionReset())));
      body.on("data", (chunk: Buffer) => {
        chunks.push(chunk);
        size += chunk.length;
        if (headOnly && (size >= Math.min(MAX_HEAD_BYTES, maxBytes) || endsHead(chunks)))
          return reject(new HeadReceived());
        if (size > maxBytes) return reject(new TooLargeError());
        const granted = size > FREE_DOWNLOAD_BYTES && limits.lease().resize(size);
        clearTimeout(afterEnd);
        if (granted) waitForMemory(granted);
        else if (size < declared && FEED_END.test(chunk.toString("latin1", Math.max(0, chunk.length - 32))))
          afterEnd = setTimeout(() => reject(connectionReset()), AFTER_END_MS);
      });
      return () => {};
    });
  } catch (error) {
    body.destroy();
    // For a redirect or an error, the status is all that matters, so an incomplete body is not a failure.
    if (status < 300 && error instanceof TooLargeError) throw error;
    interruption = error as Error;
  }
  clearTimeout(afterEnd);
  // The listeners live as long as the stream, and must not keep the chunks.
  return { bytes: Buffer.concat(chunks.splice(0)), error: status < 300 ? (parseError?.() ?? interruption) : undefined };
}

/** The end tag may be split between the last two chunks. */
function endsHead(chunks: Buffer[]): boolean {
  const before = chunks.at(-2)?.subarray(-16).toString("latin1") ?? "";
  return HEAD_END.test(before + chunks.at(-1)?.toString("latin1"));
}

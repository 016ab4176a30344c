import type { X509Certificate } from "node:crypto";
import { requestFailure } from "../failures.ts";
import type { FetchFailure } from "../fetcher.ts";
import type { Lease } from "./body/byte-semaphore.ts";
import { decompress } from "./body/decompress.ts";
import { ERROR_PAGE_BYTES, type Limits } from "./body/download.ts";
import { createMemoryBudget, type HeldDocument } from "./body/memory-budget.ts";
import type { Deadline } from "./deadline.ts";
import { codeOf, connectionReset, IncompleteChainError } from "./errors.ts";
import { createHostLimiter, type RetryAfterLookup } from "./host-limiter.ts";
import { createTransport, type RawResponse, type Transport, type TransportOptions } from "./http/transport.ts";
import { failureOf } from "./statuses.ts";

export interface RequesterOptions extends TransportOptions {
  hostConcurrency: number;
  maxBytes: number;
  timeoutMs: number;
  getRetryAfter?: RetryAfterLookup;
}

export interface Terms {
  /** It does not run while the request waits for the host's turn or for the memory budget. */
  deadline: Deadline;
  maxBytes: number;
  redirected: { maxWaitMs?: number } | undefined;
  onDemand: boolean;
  headOnly: boolean;
  /** Makes the request a POST. It may be sent more than once. */
  body?: string;
}

export interface ReceivedResponse extends Omit<RawResponse, "error">, HeldDocument {
  kind: "response";
  /** Set when the body broke off. It is the result of the fetch, unless the document turns out to be whole. */
  interruption?: FetchFailure;
}

/** A failure that another request may avoid: an incomplete chain of `certificates`, or else the `Accept` header. */
interface Refusal {
  kind: "refused";
  failure: FetchFailure;
  certificates?: X509Certificate[];
}

export interface Requester extends Pick<Transport, "useChain" | "close"> {
  send(url: URL, headers: Record<string, string>, terms: Terms): Promise<ReceivedResponse | Refusal | FetchFailure>;
}

type Answer = RawResponse & { kind: "response" };

/** Sends single requests in their host's turn, and decompresses the responses within the memory budget. */
export function createRequester(options: RequesterOptions): Requester {
  const transport = createTransport(options);
  const memory = createMemoryBudget(options.maxBytes);
  const running = new Set<Deadline>();
  let closed = false;
  const limitByHost = createHostLimiter(options.hostConcurrency, options.getRetryAfter);

  async function receive(url: URL, headers: Record<string, string>, limits: Limits, body?: string): Promise<Answer> {
    if (closed) throw connectionReset();
    running.add(limits.deadline);
    limits.deadline.start();
    const response = await transport.send(url, headers, limits, body).finally(() => {
      limits.deadline.stop();
      running.delete(limits.deadline);
    });
    const { status, bytes } = response;
    if (status === 503)
      response.bytes = await decompress(bytes, encodingOf(response), ERROR_PAGE_BYTES).catch(() => bytes);
    return { kind: "response", ...response };
  }

  async function unpack(answer: Answer, toFailure: (error: unknown) => FetchFailure): Promise<ReceivedResponse> {
    const { error, ...response } = answer;
    try {
      const document = await memory.unpack(answer.bytes, encodingOf(answer), Boolean(error));
      return { ...response, ...document, interruption: error && toFailure(error) };
    } catch (damage) {
      // zlib's code for a stream that stops before its end.
      if (error || codeOf(damage) !== "Z_BUF_ERROR") throw damage;
      return unpack({ ...answer, error: damage as Error }, toFailure);
    }
  }

  return {
    async send(url, headers, { deadline, maxBytes, redirected, onDemand, headOnly, body }) {
      const toFailure = (error: unknown): FetchFailure => requestFailure(url.hostname, error, options);
      const conditional = Boolean(headers["if-none-match"] || headers["if-modified-since"]);
      let download: Lease | undefined;
      const lease = (): Lease => (download ??= memory.leaseDownload());
      let refusal: Pick<Refusal, "certificates"> | undefined;
      const request = (): Promise<Answer | FetchFailure> =>
        receive(url, headers, { maxBytes, deadline, lease, headOnly }, body).then(
          (answer) => {
            if (answer.status === 406 || answer.status === 415) refusal = {};
            return failureOf(url.hostname, answer, conditional) ?? answer;
          },
          (error: unknown) => {
            if (error instanceof IncompleteChainError) refusal = { certificates: error.certificates };
            return toFailure(error);
          },
        );
      try {
        const answer = await limitByHost<Answer>(url.hostname, request, redirected, onDemand);
        if (answer.kind === "failed") return refusal ? { kind: "refused", failure: answer, ...refusal } : answer;
        if (answer.status >= 300) return { ...answer, release: () => {} };
        return await unpack(answer, toFailure).catch(toFailure);
      } finally {
        download?.release();
      }
    },
    useChain: transport.useChain,
    close() {
      closed = true;
      for (const deadline of running) deadline.expire(connectionReset());
      transport.close();
    },
  };
}

function encodingOf({ headers }: RawResponse): string {
  return String(headers["content-encoding"] ?? "");
}

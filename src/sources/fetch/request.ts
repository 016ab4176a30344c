import type { Dispatcher } from "undici";
import { TooLargeError } from "./decompress.ts";
import type { Headers } from "./headers.ts";

export const ERROR_PAGE_BYTES = 256 * 1024;
/** A server may close a keep-alive connection just as it is reused, so these errors are retried once. */
const CONNECTION_CLOSED = /^(?:UND_ERR_SOCKET|ECONNRESET|EPIPE)$/;

export class DeadlineError extends Error {}

export interface Limits {
  maxBytes: number;
  /** On the clock of `performance.now`. */
  deadline: number;
}

export interface RawResponse {
  status: number;
  headers: Headers;
  /** The body, not yet decompressed. That of an error page or a redirect may be truncated. */
  bytes: Buffer;
}

/**
 * Sends one request and buffers its response. This uses undici's `dispatch`, because `request` needs a stream and an
 * abort signal each time, which together cost more than all the rest of a 304 response.
 */
export function sendRequest(
  dispatcher: Dispatcher,
  request: Dispatcher.DispatchOptions,
  limits: Limits,
  retry = true,
): Promise<RawResponse> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let [status, size] = [0, 0];
    let headers: Headers = {};
    let activeRequest: Dispatcher.DispatchController | undefined;
    let abortReason: Error | undefined;
    const timer = setTimeout(() => abort(new DeadlineError()), Math.max(limits.deadline - performance.now(), 0));

    function finish(): void {
      clearTimeout(timer);
      // undici frees the connection only in the next iteration of the event loop. A request before that would open a
      // new one.
      queueMicrotask(() => setImmediate(resolve, { status, headers, bytes: Buffer.concat(chunks, size) }));
    }

    function abort(error: Error): void {
      if (abortReason) return;
      abortReason = error;
      clearTimeout(timer);
      // For a redirect or an error, the status is all that matters, so an incomplete body is not a failure.
      if (status >= 300) finish();
      else if (status === 0 && retry && CONNECTION_CLOSED.test((error as NodeJS.ErrnoException).code ?? ""))
        resolve(sendRequest(dispatcher, request, limits, false));
      else reject(error);
      activeRequest?.abort(error);
    }

    dispatcher.dispatch(request, {
      onRequestStart(controller) {
        activeRequest = controller;
        if (abortReason) controller.abort(abortReason);
      },
      onResponseStart(_, statusCode, received) {
        if (statusCode < 200) return;
        [status, headers] = [statusCode, received];
        if (status < 300 && Number(headers["content-length"]) > limits.maxBytes) abort(new TooLargeError());
      },
      onResponseData(_, chunk) {
        chunks.push(chunk);
        size += chunk.length;
        if (size > (status < 300 ? limits.maxBytes : ERROR_PAGE_BYTES)) abort(new TooLargeError());
      },
      onResponseEnd: finish,
      onResponseError: (_, error) => abort(error),
    });
  });
}

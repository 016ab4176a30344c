import type { Dispatcher } from "undici";
import { TooLargeError } from "./body.ts";
import type { Headers } from "./headers.ts";

export const ERROR_PAGE_BYTES = 256 * 1024;
/** A server may close a kept connection just as it is used again, so these get a second try. */
const CLOSED = /^(?:UND_ERR_SOCKET|ECONNRESET|EPIPE)$/;

export class OverdueError extends Error {}

export interface Limits {
  maxBytes: number;
  /** On the clock of `performance.now`. */
  deadline: number;
}

export interface Received {
  status: number;
  headers: Headers;
  /** As they came. Of an error page or a redirect, there may be only the start. */
  bytes: Buffer;
}

/**
 * One request and its whole answer. undici's `request` would make a stream and need a signal for each, which together
 * cost more than all the rest of an answer of 304.
 */
export function exchange(
  dispatcher: Dispatcher,
  request: Dispatcher.DispatchOptions,
  limits: Limits,
  retry = true,
): Promise<Received> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let [status, size] = [0, 0];
    let headers: Headers = {};
    let control: Dispatcher.DispatchController | undefined;
    let fault: Error | undefined;
    const timer = setTimeout(() => giveUp(new OverdueError()), Math.max(limits.deadline - performance.now(), 0));

    function finish(): void {
      clearTimeout(timer);
      // undici frees the connection only on the next turn of the event loop, and would open another before that.
      queueMicrotask(() => setImmediate(resolve, { status, headers, bytes: Buffer.concat(chunks, size) }));
    }

    function giveUp(error: Error): void {
      if (fault) return;
      fault = error;
      clearTimeout(timer);
      // The status has said what matters, whatever becomes of the page that follows it.
      if (status >= 300) finish();
      else if (status === 0 && retry && CLOSED.test((error as NodeJS.ErrnoException).code ?? ""))
        resolve(exchange(dispatcher, request, limits, false));
      else reject(error);
      control?.abort(error);
    }

    dispatcher.dispatch(request, {
      onRequestStart(controller) {
        control = controller;
        if (fault) controller.abort(fault);
      },
      onResponseStart(_, statusCode, received) {
        if (statusCode < 200) return;
        [status, headers] = [statusCode, received];
        if (status < 300 && Number(headers["content-length"]) > limits.maxBytes) giveUp(new TooLargeError());
      },
      onResponseData(_, chunk) {
        chunks.push(chunk);
        size += chunk.length;
        if (size > (status < 300 ? limits.maxBytes : ERROR_PAGE_BYTES)) giveUp(new TooLargeError());
      },
      onResponseEnd: finish,
      onResponseError: (_, error) => giveUp(error),
    });
  });
}

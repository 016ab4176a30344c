import { DeadlineError } from "./errors.ts";

/**
 * The time that one fetch has left, which runs only between `start` and `stop`. It stands in for an `AbortSignal`,
 * which cannot be paused and costs a good part of a 304 response.
 */
export class Deadline {
  #remainingMs: number;
  #startedAt = 0;
  #timer: NodeJS.Timeout | undefined;
  #error: Error | undefined;
  #abort: ((error: Error) => void) | undefined;

  constructor(ms: number) {
    this.#remainingMs = ms;
  }

  get expired(): boolean {
    return this.#error !== undefined;
  }

  start(): void {
    this.#startedAt = performance.now();
    this.#timer ??= setTimeout(() => this.expire(new DeadlineError()), Math.max(this.#remainingMs, 0));
  }

  stop(): void {
    if (!this.#timer) return;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#remainingMs -= performance.now() - this.#startedAt;
  }

  expire(error: Error): void {
    this.#error ??= error;
    this.#abort?.(this.#error);
  }

  /** Runs one step of the fetch. `begin` returns a function that ends the step's work, which is called if it fails. */
  step<Result>(
    begin: (resolve: (result: Result) => void, reject: (error: Error) => void) => () => void,
  ): Promise<Result> {
    return new Promise((resolve, reject) => {
      if (this.#error) return reject(this.#error);
      let settled = false;
      let cleanUp: (() => void) | undefined;
      const fail = (error: Error): void => {
        if (settled) return;
        settled = true;
        reject(error);
        cleanUp?.();
      };
      this.#abort = fail;
      cleanUp = begin((result) => {
        settled = true;
        resolve(result);
      }, fail);
    });
  }

  /** Waits for work that goes on regardless, because other fetches share it. */
  race<Result>(work: Promise<Result>): Promise<Result> {
    work.catch(() => {});
    return this.step((resolve, reject) => {
      work.then(resolve, reject);
      return () => {};
    });
  }
}

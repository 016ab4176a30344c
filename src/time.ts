export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** Waits, but no longer than `signal` allows. Never rejects. */
export function sleep(ms: number, signal: AbortSignal): Promise<void> {
  if (ms <= 0 || signal.aborted) return Promise.resolve();
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      signal.removeEventListener("abort", end);
      resolve();
    };
    const timer = setTimeout(end, ms);
    signal.addEventListener("abort", end);
  });
}

/**
 * `firstMs` after one failure, doubling up to `longestMs`. `jitter` is the largest fraction that is taken off at random,
 * so that processes which failed together do not retry together.
 */
export function backOff(failures: number, firstMs: number, longestMs: number, jitter = 0): number {
  const delay = Math.min(longestMs, firstMs * 2 ** Math.min(Math.max(failures - 1, 0), 30));
  return delay * (1 - jitter * Math.random());
}

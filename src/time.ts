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

/** Runs `work` with a promise that gives null after `ms`, against which it can race what it waits for. */
export function withTimeout<T>(ms: number, work: (timeout: Promise<null>) => Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise<null>((resolve) => {
    timer = setTimeout(resolve, ms, null);
  });
  return work(timeout).finally(() => clearTimeout(timer));
}

/**
 * `firstMs` after one failure, doubling up to `longestMs`. `jitter` is the largest fraction that is taken off at random,
 * so that processes which failed together do not retry together.
 */
export function backOff(failures: number, firstMs: number, longestMs: number, jitter = 0): number {
  const delay = Math.min(longestMs, firstMs * 2 ** Math.min(Math.max(failures - 1, 0), 30));
  return delay * (1 - jitter * Math.random());
}

/** The largest first. */
const UNITS: Record<string, number> = { d: DAY, h: HOUR, m: MINUTE, s: SECOND, ms: 1 };

/** The milliseconds in a time such as `90s` or `1.5h`. Null for any other text. */
export function parseDuration(text: string): number | null {
  const [, amount, unit = ""] = /^(\d+(?:\.\d+)?) ?(ms|s|m|h|d)$/.exec(text.toLowerCase()) ?? [];
  return amount ? Math.round(Number(amount) * (UNITS[unit] ?? 0)) : null;
}

/** The inverse of `parseDuration`, in the largest unit that gives a whole number. */
export function formatShortDuration(ms: number): string {
  const [unit, size] = Object.entries(UNITS).find(([, size]) => ms % size === 0) ?? ["ms", 1];
  return `${ms / size}${unit}`;
}

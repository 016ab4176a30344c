/** One second, doubling up to thirty, and spread so that many processes do not return at once. */
export function backoff(failures: number): number {
  return Math.min(1000 * 2 ** failures, 30_000) * (0.75 + Math.random() / 4);
}

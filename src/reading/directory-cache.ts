import { MINUTE, SECOND } from "../time.ts";

/** A platform that is down is not asked again for every page. */
const FAILURE_MS = 10 * SECOND;

/** Gives the answer to a question that was asked less than `keepMs` ago, or asks. Null when asking failed. */
export type Recall = <T>(key: string, keepMs: number, now: number, ask: () => Promise<T>) => Promise<T | null>;

export function rememberAnswers(onFailure: (error: unknown) => void): Recall {
  const known = new Map<string, { answer: Promise<unknown>; until: number }>();
  let sweptAt = 0;
  let failedAt = 0;

  return <T>(key: string, keepMs: number, now: number, ask: () => Promise<T>) => {
    if (now - sweptAt > MINUTE) {
      sweptAt = now;
      for (const [old, { until }] of known) if (until <= now) known.delete(old);
    }
    const kept = known.get(key);
    if (kept && kept.until > now) return kept.answer as Promise<T | null>;
    const answer = ask().catch((error: unknown) => {
      fresh.until = now + FAILURE_MS;
      if (now - failedAt > FAILURE_MS) onFailure(error);
      failedAt = now;
      return null;
    });
    const fresh = { answer, until: now + keepMs };
    known.set(key, fresh);
    return answer;
  };
}

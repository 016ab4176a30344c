import type { ActionResult } from "../chat/platform.ts";
import { backOff, HOUR, SECOND } from "../time.ts";

/** With the back-off below, about a day of trying. */
const MAX_ATTEMPTS = 30;

/**
 * When to try again to edit, publish or delete a message, or to open its thread. Null when that is done or hopeless.
 * `earlierAttempts` does not count the one that gave `result`.
 */
export function retryTime(result: ActionResult, earlierAttempts: number, now: number): number | null {
  if (result.kind === "done" || result.kind === "refused" || earlierAttempts >= MAX_ATTEMPTS) return null;
  return now + (result.kind === "retry" ? Math.ceil(result.afterMs) : backOff(earlierAttempts + 1, 2 * SECOND, HOUR));
}

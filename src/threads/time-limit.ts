import { type Context, createContext, Script } from "node:vm";

const CALL = new Script("work()");
let context: Context | undefined;

/**
 * Runs synchronous `work` on this thread, and returns false if it had to be stopped after `ms`. It is stopped at any
 * point, and no `finally` block runs, so the caller must discard whatever it may have left half changed.
 */
export function withinTime(ms: number, work: () => void): boolean {
  context ??= createContext();
  context.work = work;
  try {
    CALL.runInContext(context, { timeout: ms });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ERR_SCRIPT_EXECUTION_TIMEOUT") return false;
    throw error;
  } finally {
    context.work = undefined;
  }
}

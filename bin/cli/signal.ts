import { SECOND } from "../../src/time.ts";

/** npm passes on to its child a signal that the terminal has sent to both, so under npm one Ctrl-C arrives twice. */
const REPEAT_MS = SECOND / 2;

/**
 * Resolves at SIGTERM, or at a SIGINT that `intercept` does not deal with. From `REPEAT_MS` later, that signal is no
 * longer caught, so sending it again ends the process at once.
 */
export function untilSignal(intercept?: () => boolean | undefined): Promise<void> {
  return new Promise((resolve) => {
    for (const name of ["SIGINT", "SIGTERM"]) {
      process.on(name, function onSignal() {
        if (name === "SIGINT" && intercept?.()) return;
        setTimeout(() => process.off(name, onSignal), REPEAT_MS).unref();
        resolve();
      });
    }
  });
}

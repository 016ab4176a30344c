/**
 * Resolves at SIGTERM, or at a SIGINT that `intercept` does not deal with. Only the first such signal is caught, so a
 * second one ends the process at once.
 */
export function untilSignal(intercept?: () => boolean | undefined): Promise<void> {
  return new Promise((resolve) => {
    process.once("SIGTERM", () => resolve());
    process.on("SIGINT", function onInterrupt() {
      if (intercept?.()) return;
      process.off("SIGINT", onInterrupt);
      resolve();
    });
  });
}

import { expect, it, onTestFinished, vi } from "vitest";
import { untilSignal } from "../../../bin/cli/signal.ts";

it.each(["SIGINT", "SIGTERM"] as const)("catches a %s that npm repeats at once, and not a later one", async (name) => {
  vi.useFakeTimers();
  const stopped = untilSignal();
  const listeners = { SIGINT: process.listeners("SIGINT").at(-1)!, SIGTERM: process.listeners("SIGTERM").at(-1)! };
  onTestFinished(() => {
    vi.useRealTimers();
    for (const [signal, listener] of Object.entries(listeners)) process.off(signal, listener);
  });

  // Called directly, since a real signal would also reach the test runner.
  listeners[name](name);
  await stopped;
  vi.advanceTimersByTime(100);
  expect(process.listeners(name)).toContain(listeners[name]);
  vi.advanceTimersByTime(1000);
  expect(process.listeners(name)).not.toContain(listeners[name]);
});

import { setFlagsFromString } from "node:v8";

/**
 * Where memory is plentiful V8 lets both generations of the heap grow far beyond what is in use, which would double
 * the bot's size. A bot that mostly waits can afford the extra collections. Call this before the program is loaded,
 * since loading it is enough to make the young generation grow.
 */
export function keepHeapSmall(): void {
  setFlagsFromString("--heap-growing-percent=30");
  setFlagsFromString("--semi-space-growth-factor=1");
}

/**
 * For a run of seconds, in which inlining costs V8's optimiser more than the faster code gives back. Call this after
 * the program is loaded: once a flag has changed, Node compiles its own modules anew instead of using their cache.
 */
export function tuneForShortRun(): void {
  setFlagsFromString("--no-turbo-inlining");
  setFlagsFromString("--heap-growing-percent=30");
}

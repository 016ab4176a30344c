import { setFlagsFromString } from "node:v8";

/**
 * Where memory is plentiful V8 lets both generations of the heap grow far beyond what is in use, which would double
 * the bot's size. A bot that mostly waits can afford the extra collections. Call this before the program is loaded,
 * since loading it is enough to make the young generation grow.
 */
export function keepHeapSmall(): void {
  setFlagsFromString("--heap-growing-percent=20");
  setFlagsFromString("--semi-space-growth-factor=1");
}

/**
 * For a run of seconds, in which V8's optimiser and full collections cost more than they give back. Call this after
 * the program is loaded: once a flag has changed, Node compiles its own modules anew instead of using their cache.
 */
export function tuneForShortRun(): void {
  setFlagsFromString("--no-turbo-inlining");
  // Optimises only the functions that run most. The V8 of Node 22 and later has no such flag, and would say so.
  if (process.versions.v8.startsWith("11.3.")) setFlagsFromString("--interrupt-budget=300000");
  // A burst of documents makes V8 allocate the later ones in the old generation, though they are soon garbage.
  setFlagsFromString("--no-allocation-site-pretenuring");
  setFlagsFromString("--heap-growing-percent=60");
}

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

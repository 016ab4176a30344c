import { setFlagsFromString } from "node:v8";
import type { Environment } from "../environment.ts";
import { start } from "../start.ts";
import { untilSignal } from "./signal.ts";

/** Runs the bot until a signal, the end of the terminal chat, or the last platform's refusal of its token. */
export async function run(environment: Environment): Promise<void> {
  // Where memory is plentiful V8 lets both generations of the heap grow far beyond what is in use, which would double
  // the bot's size. A bot that mostly waits can afford the extra collections.
  setFlagsFromString("--heap-growing-percent=30");
  setFlagsFromString("--semi-space-growth-factor=1");
  process.on("unhandledRejection", (err) => environment.log.error({ err }, "Unhandled rejection"));
  const signalled = untilSignal();
  const running = await start(environment);
  try {
    await Promise.race([running.ended, signalled]);
  } finally {
    await running.close();
  }
}

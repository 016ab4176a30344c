import type { Environment } from "../environment.ts";
import { type Running, start } from "../start.ts";
import { untilSignal } from "./signal.ts";

/** Runs the bot until a signal, the end of the terminal chat, or the last platform's refusal of its token. */
export async function run(environment: Environment): Promise<void> {
  process.on("unhandledRejection", (err) => environment.log.error({ err }, "Unhandled rejection"));
  let running: Running | undefined;
  const signalled = untilSignal(() => running?.core.platforms.get("terminal")?.interrupt?.());
  running = await start(environment);
  try {
    await Promise.race([running.ended, signalled]);
  } finally {
    await running.close();
  }
}

import type { AckFn, ViewResponseAction } from "@slack/bolt";
import type { Log } from "../../../src/log.ts";
import type { OpenForm } from "./responder.ts";

/** Half of Slack's three seconds, which leaves time for the way there and back. */
const ACK_DELAY_MS = 1500;

/** The work is still wanted when the socket closed too soon for this. */
export async function acknowledge(ack: () => Promise<void>, log: Log): Promise<void> {
  await ack().catch((error: unknown) => log.warn({ err: error }, "Slack took no acknowledgement"));
}

/**
 * Keeps a submitted form open for a moment, so that the answer can take its place. Slack also says yes to a new modal
 * that is opened while a form closes, but then may not show it.
 */
export function deferFormAck(ack: AckFn<ViewResponseAction>, log: Log): OpenForm & { close(): Promise<void> } {
  let open = true;

  async function close(): Promise<void> {
    if (!open) return;
    open = false;
    await acknowledge(ack, log);
  }

  setTimeout(close, ACK_DELAY_MS).unref();
  return {
    close,
    async replaceWith(view) {
      if (!open) throw new Error("The form has closed");
      open = false;
      await ack({ response_action: "update", view });
    },
  };
}

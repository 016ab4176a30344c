import type { AckFn, ViewResponseAction } from "@slack/bolt";
import type { Log } from "../../../src/log.ts";
import type { OpenForm } from "./responder.ts";

/** Half of the three seconds that Slack allows for an acknowledgement. The rest is left for the network. */
const ACK_DELAY_MS = 1500;

/** Never rejects: the request must still be handled when the socket closed before the acknowledgement. */
export async function acknowledge(ack: () => Promise<void>, log: Log): Promise<void> {
  await ack().catch((error: unknown) => log.warn({ err: error }, "Slack took no acknowledgement"));
}

/**
 * Delays the acknowledgement of a `view_submission`, so that the reply can replace the form. Slack accepts `views.open`
 * while a form is closing, but may then not show the new modal.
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

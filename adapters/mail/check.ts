import { createTransport } from "nodemailer";
import { SECOND } from "../../src/time.ts";

const TIMEOUT_MS = 10 * SECOND;

/** Connects and logs in, but sends nothing. Gives what went wrong, or null. */
export async function checkMailServer(url: string): Promise<{ reason: string; login: boolean } | null> {
  try {
    const timeouts = { connectionTimeout: TIMEOUT_MS, greetingTimeout: TIMEOUT_MS, socketTimeout: TIMEOUT_MS };
    await createTransport({ url, ...timeouts }).verify();
    return null;
  } catch (error) {
    const { message, code } = error as NodeJS.ErrnoException;
    return { reason: message, login: code === "EAUTH" };
  }
}

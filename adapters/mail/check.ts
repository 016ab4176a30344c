import { createTransport } from "nodemailer";
import addressparser from "nodemailer/lib/addressparser";
import SMTPConnection, { type SMTPConnectionCustomAuthContext } from "nodemailer/lib/smtp-connection";
import SMTPTransport from "nodemailer/lib/smtp-transport";
import { SECOND } from "../../src/time.ts";
import { type Fault, faultOf, type SmtpError, toMailFailure } from "./failures.ts";
import { greetingName, type MailServer } from "./server-settings.ts";

const TIMEOUTS = { connectionTimeout: 10 * SECOND, greetingTimeout: 10 * SECOND, socketTimeout: 10 * SECOND };
/** In a domain that no server counts as its own, so that the server must say whether it relays. */
const OUTSIDE_ADDRESS = "postmaster@example.com";
/** nodemailer lets only a custom login method send single commands, so `offerEnvelope` is registered as one. */
const ENVELOPE_METHOD = "ENVELOPE";

export type MailCheck =
  /** `checked` is how far the check got. Through a proxy it ends after the login. */
  | { kind: "ok"; checked: "login" | "envelope" }
  /** Without a `remedy`, the refusal is a passing one. */
  | { kind: "failed"; reason: string; remedy?: string; fault?: Fault };

/** Connects, logs in, names the sender and recipients, and resets. It sends no mail. */
export async function checkMailServer(server: MailServer): Promise<MailCheck> {
  const options = { url: server.url, name: greetingName(server), ...TIMEOUTS };
  try {
    if (new URL(server.url).searchParams.has("proxy")) {
      await createTransport(options).verify();
      return { kind: "ok", checked: "login" };
    }
    await converse(new SMTPTransport(options), addressparser(server.from, { flatten: true })[0]?.address ?? "");
    return { kind: "ok", checked: "envelope" };
  } catch (error) {
    return { ...toMailFailure(error as SmtpError), kind: "failed", fault: faultOf(error as SmtpError) };
  }
}

function converse(transport: SMTPTransport, sender: string): Promise<void> {
  return new Promise((resolve, reject) => {
    const connection = new SMTPConnection({
      ...transport.options,
      customAuth: { [ENVELOPE_METHOD]: (context) => offerEnvelope(context, sender).then(() => end(), end) },
    });
    function end(error?: Error | null): void {
      if (error) reject(error);
      else resolve();
      connection.quit();
      connection.close();
    }
    function afterLogin(error?: Error | null): void {
      if (error) end(error);
      else connection.login({ method: ENVELOPE_METHOD, user: sender, pass: "unused" }, end);
    }
    connection.on("error", reject);
    connection.once("end", () => reject(new Error("The server closed the connection")));
    connection.connect((error) => {
      const auth = transport.getAuth({});
      if (!error && auth && (connection.allowsAuth || transport.options.forceAuth)) connection.login(auth, afterLogin);
      else afterLogin(error);
    });
  });
}

async function offerEnvelope({ sendCommand }: SMTPConnectionCustomAuthContext, sender: string): Promise<void> {
  const steps = [
    ["MAIL FROM", sender],
    ["RCPT TO", OUTSIDE_ADDRESS],
    ["RCPT TO", sender],
  ];
  for (const [command, address] of steps) {
    const { status, response } = await sendCommand(`${command}:<${address}>`);
    if (status < 400) continue;
    const error = Object.assign(new Error(`It answers ${command} with “${response}”`), { command, response });
    // Neither address need have a mailbox, so a verdict on the recipient is no fault here, not even a passing one.
    if (toMailFailure(error).kind !== "refused" && !/^4\d\d[ -]4\.1\.(1|2|10)\b/.test(response)) throw error;
  }
  await sendCommand("RSET");
}

import { checkMailServer } from "../../adapters/mail/check.ts";
import type { Fault } from "../../adapters/mail/failures.ts";
import { isLoopback } from "../../adapters/mail/server-settings.ts";
import type { Prompter } from "./prompter.ts";
import type { Session } from "./session.ts";

/** The port on which a server speaks TLS from the first byte. On any other, the connection is upgraded by STARTTLS. */
const TLS_PORT = "465";

/** In the words of the questions. The check's own remedies tell how to write SMTP_URL, which the set-up does itself. */
const REMEDIES: Partial<Record<Fault, string>> = {
  connection: "Check the server's name and its port, which is usually 587 or 465.",
  tls: "Check that the server offers TLS on that port, with a valid certificate for that name.",
  login: "Check the user name and the password. Some providers want a separate app password.",
  sender: "Give an address that this account may send from, or verify it and its domain with the mail provider.",
  relay: "The server will not pass mail on for Feedkeep. Give a user name and password, or have it allow this machine.",
};

const isHost = (text: string): boolean => /^[a-z\d][a-z\d.-]*$/i.test(text);
const isPort = (text: string): boolean => /^[1-9]\d*$/.test(text) && Number(text) <= 65_535;
const isAddress = (text: string): boolean => /^[\w.+-]+@[a-z\d.-]+$/i.test(text);

/** Returns whether SMTP_URL and MAIL_FROM are now set. */
export async function setUpMail({ ask, variables, save }: Session): Promise<boolean> {
  if (variables.SMTP_URL && (await ask.confirm("E-mail is set up. Keep that?"))) return true;
  ask.say("step", "Let people mail articles to themselves", "Your mail provider lists these answers under SMTP.");
  let [host, port, user, from] = ["", "587", "", ""];
  for (;;) {
    host = await askUntil(
      ask,
      "The mail server's name",
      host,
      isHost,
      "Give the name alone, such as smtp.example.com.",
    );
    port = await askUntil(ask, "Its port", port, isPort, "Give a number, usually 587 or 465.");
    user = (await ask.text("User name (Enter for none)", user)).trim();
    const login = user && `${percentEncode(user)}:${percentEncode(await ask.secret("Password"))}@`;
    from = await askUntil(
      ask,
      "The address that mail comes from",
      from,
      isAddress,
      "Give the address alone, such as feeds@example.com.",
    );
    const url =
      port === TLS_PORT
        ? `smtps://${login}${host}:${port}`
        : `smtp://${login}${host}:${port}${isLoopback(host) ? "" : "?requireTLS=true"}`;

    const publicUrl = URL.canParse(variables.PUBLIC_URL ?? "") ? variables.PUBLIC_URL : undefined;
    const check = await ask.during("Asking the mail server", checkMailServer({ url, from, publicUrl }));
    if (check.kind === "failed") {
      const remedy = (check.fault && REMEDIES[check.fault]) ?? check.remedy;
      ask.say("warn", check.reason, ...(remedy ? [remedy] : []));
      const next = await ask.choose("What now?", {
        change: "Change the answers",
        keep: "Save them anyway",
        skip: "Leave e-mail as it was",
      });
      if (next === "skip") return false;
      if (next === "change") continue;
    }
    save({ SMTP_URL: url, MAIL_FROM: from });
    ask.say("success", check.kind === "ok" ? "The server lets Feedkeep in. Saved; no mail was sent." : "Saved.");
    return true;
  }
}

async function askUntil(
  ask: Prompter,
  question: string,
  initial: string,
  isValid: (answer: string) => boolean,
  hint: string,
): Promise<string> {
  for (;;) {
    const answer = (await ask.text(question, initial)).trim();
    if (isValid(answer)) return answer;
    ask.say("warn", hint);
  }
}

/** Also encodes what `encodeURIComponent` leaves, so that the URL needs no quotes in `.env`. */
function percentEncode(text: string): string {
  return encodeURIComponent(text).replace(/[!'()*]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`);
}

// Whose fault a refusal is. The step at which it comes does not tell: Postfix answers for the client, the greeting and
// the sender at RCPT TO, and Amazon SES and Microsoft judge the sender after the data.
import type { MailFailure } from "../../src/mail/mailer.ts";

/** An error of nodemailer's. `response` is the server's reply, if there was one. */
export interface SmtpError {
  message: string;
  code?: string;
  command?: string;
  response?: string;
}

/** The faults that are the operator's to mend. */
const REMEDIES = {
  connection:
    "Check the host and port in SMTP_URL. Port 465 takes smtps://, and 587 takes smtp:// with ?requireTLS=true.",
  tls: "Check that the server offers TLS on the port in SMTP_URL, with a valid certificate for that host. Port 465 takes smtps://, and 587 takes smtp:// with ?requireTLS=true.",
  login: "Check the user and password in SMTP_URL. Write @, / and # in them as %40, %2F and %23.",
  greeting:
    "The server refuses the name that Feedkeep greets it with. Add this machine's full name to SMTP_URL, as in ?name=feeds.example.com.",
  sender:
    "Set MAIL_FROM to an address that this account may send from, or verify the address and its domain with the mail provider.",
  relay:
    "The server will not pass mail on for Feedkeep. Put a user and password in SMTP_URL, or have the server allow this machine.",
  quota: "The account has reached a limit of the mail provider's. Have it raised, or wait until it is reset.",
  policy:
    "The server's rules keep Feedkeep from sending. Check the login in SMTP_URL and MAIL_FROM, or show its answer to whoever runs it.",
};

export type Fault = keyof typeof REMEDIES | "recipient" | "content";

/**
 * The first row whose enhanced status code (RFC 3463, without its class) or wording matches decides. Servers reuse
 * codes and phrases, as in "Sender address rejected: User unknown", so the order matters.
 */
const VERDICTS: { fault: Fault; statuses: string[]; wording: RegExp }[] = [
  {
    fault: "sender",
    statuses: ["1.7", "1.8", "2.252", "7.23", "7.26", "7.27", "7.60"],
    wording:
      /sender (address|verify|domain|identity|rejected)|send ?as|from address|not verified|unverified|\b(spf|dkim|dmarc)\b/i,
  },
  {
    fault: "quota",
    statuses: ["4.5"],
    wording: /sending (limit|quota|rate|paused)|daily .*(limit|quota)|submission.*quota/i,
  },
  {
    fault: "recipient",
    statuses: ["1.1", "1.2", "1.3", "1.6", "1.10", "2.1", "2.2"],
    wording:
      /user unknown|unknown (user|recipient)|no such (user|mailbox|recipient)|5\.4\.1 recipient address rejected/i,
  },
  { fault: "tls", statuses: ["7.10", "7.11"], wording: /starttls|encryption required/i },
  { fault: "relay", statuses: ["7.25", "7.64"], wording: /\brelay(ing)?\b(?![.-]\w)|client host|rcpthosts/i },
  { fault: "greeting", statuses: [], wording: /\b(helo|ehlo)\b/i },
  { fault: "login", statuses: ["7.8", "7.9", "7.57"], wording: /^53[045]|\bauth\b|authenticat|not logged in/i },
  { fault: "content", statuses: ["2.3", "3.4", "6.0"], wording: /\bspam\b|virus|too (big|large)|message content/i },
];

export function toMailFailure(error: SmtpError): Exclude<MailFailure, { kind: "unconfirmed" }> {
  const { message: reason, response = "" } = error;
  const fault = faultOf(error);
  if (fault !== "recipient" && fault !== "content") return { kind: "retry", reason, remedy: fault && REMEDIES[fault] };
  return response.startsWith("5") ? { kind: "refused", reason, fault } : { kind: "retry", reason };
}

/** Undefined for a passing refusal that names no cause. */
export function faultOf({ message, code, command = "", response }: SmtpError): Fault | undefined {
  if (code === "EAUTH") return "login";
  if (code === "ETLS") return "tls";
  if (!response) return /certificate/i.test(message) ? "tls" : "connection";

  const status = /^\d{3}[ -][45]\.(\d+\.\d+)/.exec(response)?.[1] ?? "";
  // A reply quotes addresses and links, whose words say nothing about its cause.
  const words = response.replace(/\S*(@|:\/\/)\S*/g, "");
  const verdict = VERDICTS.find(({ statuses, wording }) => statuses.includes(status) || wording.test(words))?.fault;
  const isBeforeRecipient = command !== "RCPT TO" && command !== "DATA";
  const blamesMail = verdict === "recipient" || verdict === "content";
  if (verdict && !(blamesMail && isBeforeRecipient)) return verdict;

  if (command === "EHLO" || command === "HELO") return "greeting";
  if (!response.startsWith("5")) return undefined;
  if (command === "MAIL FROM") return "sender";
  if (isBeforeRecipient || status.startsWith("7.")) return "policy";
  return command === "DATA" ? "content" : "recipient";
}

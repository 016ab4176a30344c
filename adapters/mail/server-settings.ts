import { isIP } from "node:net";
import { domainToASCII } from "node:url";

export interface MailServer {
  /** SMTP_URL. nodemailer reads its query as options, which win over those given beside the URL. */
  url: string;
  /** MAIL_FROM. */
  from: string;
  publicUrl?: string;
}

export const CLEAR_TEXT =
  "SMTP_URL does not require TLS, so its password travels in clear text whenever the server offers no encryption.";
export const CLEAR_TEXT_REMEDY =
  "Add ?requireTLS=true to SMTP_URL (after other options, &requireTLS=true), or use smtps:// and port 465.";

export function senderDomain(from: string): string | undefined {
  return domainToASCII(/@([^\s@<>]+)>?\s*$/.exec(from)?.[1] ?? "") || undefined;
}

/** The name for EHLO. In a container nodemailer's own choice is `[127.0.0.1]`, which strict relays turn away. */
export function greetingName({ from, publicUrl }: MailServer): string | undefined {
  const names = [publicUrl && new URL(publicUrl).hostname, senderDomain(from)];
  return names.find((name) => name?.includes(".") && !isIP(name));
}

export function isLoopback(hostname: string): boolean {
  return /^(localhost|127(\.\d+){3}|\[::1\])$/i.test(hostname);
}

/** Whether the URL's password can leave this machine unencrypted. */
export function allowsClearTextPassword(url: string): boolean {
  const { protocol, password, hostname, searchParams } = new URL(url);
  const isOn = (option: string): boolean => !["", "false", "0"].includes(searchParams.get(option) ?? "");
  const startsWithTls = searchParams.has("secure") ? isOn("secure") : protocol === "smtps:";
  const mustUpgrade = isOn("requireTLS") && !isOn("ignoreTLS") && !isOn("opportunisticTLS");
  return password !== "" && !startsWithTls && !mustUpgrade && !isLoopback(hostname);
}

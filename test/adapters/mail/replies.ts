// Refusals in the words of real servers.

/** The step, the reply, and what the remedy must name. */
export const OPERATOR_FAULTS: ["atRecipient" | "afterData", string, RegExp][] = [
  ["atRecipient", "553 5.7.1 <feeds@example.com>: Sender address rejected: not owned by user bot", /MAIL_FROM/],
  [
    "atRecipient",
    "550 5.1.0 <feeds@example.com>: Sender address rejected: User unknown in virtual mailbox table",
    /MAIL_FROM/,
  ],
  ["atRecipient", "450 4.1.8 <feeds@example.com>: Sender address rejected: Domain not found", /MAIL_FROM/],
  ["atRecipient", "550 Sender verify failed", /MAIL_FROM/],
  ["atRecipient", "554 5.7.1 <a@example.org>: Relay access denied", /pass mail on/],
  ["atRecipient", "454 4.7.1 <a@example.org>: Relay access denied", /pass mail on/],
  ["atRecipient", "550 relay not permitted", /pass mail on/],
  ["atRecipient", "554 5.7.1 <unknown[192.0.2.1]>: Client host rejected: Access denied", /pass mail on/],
  ["atRecipient", "554 5.7.1 <a@example.org>: Recipient address rejected: Access denied", /rules/],
  ["atRecipient", "550 5.7.64 TenantAttribution; Relay Access Denied", /pass mail on/],
  ["atRecipient", "504 5.5.2 <bot>: Helo command rejected: need fully-qualified hostname", /name=/],
  ["atRecipient", "530 5.7.0 Must issue a STARTTLS command first", /TLS/],
  ["atRecipient", "550 SMTP AUTH is required for message submission on port 587", /user and password/],
  [
    "afterData",
    "554 Message rejected: Email address is not verified. The following identities failed the check",
    /MAIL_FROM/,
  ],
  ["afterData", "554 5.2.252 SendAsDenied; bot@example.com not allowed to send as feeds@example.com", /MAIL_FROM/],
  ["afterData", "550 5.7.60 SMTP; Client does not have permissions to send as this sender", /MAIL_FROM/],
  ["afterData", "550 5.7.26 This mail has been blocked because the sender is unauthenticated", /MAIL_FROM/],
  ["afterData", "550 The from address does not match a verified Sender Identity", /MAIL_FROM/],
  ["afterData", "550 5.4.5 Daily user sending limit exceeded", /limit/],
  ["afterData", "554 5.2.2 mailbox full; STOREDRV.Submission.Exception:QuotaExceededException", /limit/],
];

export const RECIPIENT_FAULTS = [
  "550 5.1.1 <a@example.org>: Recipient address rejected: User unknown in relay recipient table",
  "550 5.1.1 The email account that you tried to reach does not exist",
  "550 5.4.1 Recipient address rejected: Access denied",
  "556 5.1.10 <a@example.org>: Recipient address rejected: Domain example.org does not accept mail (nullMX)",
  "552 5.2.2 Mailbox full",
  "550 5.7.1 No such user here",
  "550 <helo.relay@example.org> is not known",
];

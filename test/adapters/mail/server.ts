// A real SMTP server on loopback.
import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { SMTPServer } from "smtp-server";
import { until } from "../../until.ts";

interface Received {
  to: string[];
  /** Unfolded, one a line. */
  headers: string;
  text: string;
  html: string;
}

function part(raw: string, type: string): string {
  const [, head = "", body = ""] =
    new RegExp(`Content-Type: text/${type}(.*?)\r\n\r\n(.*?)\r\n----_`, "s").exec(raw) ?? [];
  if (head.includes("base64")) return Buffer.from(body, "base64").toString();
  if (!head.includes("quoted-printable")) return body;
  const bytes = body
    .replaceAll("=\r\n", "")
    .replace(/=([\dA-F]{2})/g, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
  return Buffer.from(bytes, "latin1").toString();
}

/** What a server can be told to do. A test may change these between mails. */
export interface Behaviour {
  /** The whole reply to RCPT TO. Postfix holds back its verdict on the client, the greeting and the sender until then. */
  atRecipient?: string;
  /** The whole reply to the end of the data, where Amazon SES and Microsoft judge the sender. */
  afterData?: string;
  /** Turns away a client that greets with an address or a name without a dot, as Google's relay does. */
  strictGreeting?: boolean;
  /** Offers a login, even without TLS, and accepts this password alone. */
  password?: string;
  /** Offers STARTTLS, with the certificate of smtp-server, which no client trusts. */
  tls?: boolean;
}

/** `silent-…` never answers there, and `cut` drops the connection. After the data, the mail is delivered all the same. */
type Stall = "silent-at-recipient" | "silent-after-data" | "cut-after-data";

const refusal = (reply?: string) =>
  reply ? Object.assign(new Error(reply.slice(4)), { responseCode: Number(reply.slice(0, 3)) }) : null;

export async function startMailServer(behaviour: Behaviour = {}) {
  const received: Received[] = [];
  /** The codes with which to refuse the coming mails to an address, one each. */
  const refusals = new Map<string, number[]>();
  const stalls = new Map<string, Stall>();
  const seen = { greetings: [] as string[], passwords: [] as string[], recipients: [] as string[], data: 0 };
  const server = new SMTPServer({
    disabledCommands: [...(behaviour.tls ? [] : ["STARTTLS"]), ...(behaviour.password ? [] : ["AUTH"])],
    allowInsecureAuth: true,
    disableReverseLookup: true,
    closeTimeout: 100,
    onAuth({ username, password }, _, done) {
      seen.passwords.push(password ?? "");
      if (password === behaviour.password) done(null, { user: username });
      else done(refusal("535 5.7.8 Authentication credentials invalid"));
    },
    onMailFrom(_, { hostNameAppearsAs: name }, done) {
      seen.greetings.push(name);
      const isTurnedAway = behaviour.strictGreeting && !/^[^[].*\./.test(name);
      done(isTurnedAway ? refusal("421 4.7.0 Try again later, closing connection. (EHLO)") : null);
    },
    onRcptTo({ address }, _, done) {
      seen.recipients.push(address);
      if (stalls.get(address) === "silent-at-recipient") return;
      const code = refusals.get(address)?.shift();
      done(refusal(code ? `${code} Not for ${address}` : behaviour.atRecipient));
    },
    async onData(stream, { envelope, id }, done) {
      seen.data++;
      const raw = await text(stream);
      if (behaviour.afterData) return done(refusal(behaviour.afterData));
      const headers = raw.slice(0, raw.indexOf("\r\n\r\n")).replace(/\r\n[ \t]/g, " ");
      const to = envelope.rcptTo.map(({ address }) => address);
      received.push({ to, headers, text: part(raw, "plain"), html: part(raw, "html") });
      const stall = stalls.get(to[0]!);
      if (stall === "cut-after-data") [...server.connections].find((each) => each.id === id)!._socket.destroy();
      else if (!stall) done();
    },
  });
  // A client that gives up resets its connection.
  server.on("error", () => {});
  await once(server.listen(0, "127.0.0.1"), "listening");
  const to = (address: string) => received.filter((mail) => mail.to.includes(address));
  return {
    url: `smtp://127.0.0.1:${(server.server.address() as AddressInfo).port}`,
    behaviour,
    refusals,
    stalls,
    seen,
    to,
    nth: (address: string, index: number) => until(`mail ${index + 1} to ${address}`, () => to(address)[index]),
    close: () => new Promise<void>((resolve) => server.close(resolve)),
  };
}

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

export async function startMailServer() {
  const received: Received[] = [];
  /** The codes with which to refuse the coming mails to an address, one each. */
  const refusals = new Map<string, number[]>();
  const server = new SMTPServer({
    disabledCommands: ["STARTTLS", "AUTH"],
    disableReverseLookup: true,
    closeTimeout: 100,
    onRcptTo({ address }, _, done) {
      const responseCode = refusals.get(address)?.shift();
      done(responseCode ? Object.assign(new Error(`Not for ${address}`), { responseCode }) : null);
    },
    async onData(stream, { envelope }, done) {
      const raw = await text(stream);
      const headers = raw.slice(0, raw.indexOf("\r\n\r\n")).replace(/\r\n[ \t]/g, " ");
      const to = envelope.rcptTo.map(({ address }) => address);
      received.push({ to, headers, text: part(raw, "plain"), html: part(raw, "html") });
      done();
    },
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const to = (address: string) => received.filter((mail) => mail.to.includes(address));
  return {
    url: `smtp://127.0.0.1:${(server.server.address() as AddressInfo).port}`,
    refusals,
    to,
    nth: (address: string, index: number) => until(`mail ${index + 1} to ${address}`, () => to(address)[index]),
    close: () => new Promise<void>((resolve) => server.close(resolve)),
  };
}

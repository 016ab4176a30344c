import { X509Certificate } from "node:crypto";
import { readFile } from "node:fs/promises";
import { rootCertificates } from "node:tls";
import { LRUCache } from "lru-cache";
import { DAY } from "../../../time.ts";

export const MAX_CERTIFICATE_BYTES = 64 * 1024;
const MAX_DOWNLOADS = 4;
const MAX_CHAIN_LENGTH = 6;
const MAX_PARSE_ATTEMPTS = 20;
const PEM = /-----BEGIN [A-Z\d ]+-----([^-]+)-----END [A-Z\d ]+-----/g;

/** Resolves to the PEM of the intermediates and the trusted root above `presented[0]`, or null if there is no such chain. */
export type CompleteChain = (
  presented: X509Certificate[],
  download: (url: string) => Promise<Buffer | null>,
) => Promise<string | null>;

function parseCertificate(data: Buffer | string): X509Certificate[] {
  try {
    return [new X509Certificate(data)];
  } catch {
    return [];
  }
}

/** The certificates in a DER, PEM or PKCS#7 file. Each begins as a long ASN.1 sequence that begins with another. */
function certificatesIn(file: Buffer): X509Certificate[] {
  const blocks = [...file.toString("latin1").matchAll(PEM)].map(([, base64 = ""]) => Buffer.from(base64, "base64"));
  const der = blocks.length > 0 ? Buffer.concat(blocks) : file;
  return [...der.toString("latin1").matchAll(/0\x82(?=..0[\x81\x82])/gs)]
    .slice(0, MAX_PARSE_ATTEMPTS)
    .flatMap(({ index }) => parseCertificate(der.subarray(index, index + 4 + der.readUInt16BE(index + 2))));
}

async function loadRoots(ca: string | undefined): Promise<X509Certificate[]> {
  const extraFile = process.env.NODE_EXTRA_CA_CERTS;
  const extra = extraFile ? await readFile(extraFile, "latin1").catch(() => "") : "";
  return ((ca ?? rootCertificates.join("\n") + extra).match(PEM) ?? []).flatMap(parseCertificate);
}

function isSignedBy(certificate: X509Certificate, issuer: X509Certificate): boolean {
  return certificate.checkIssued(issuer) && certificate.verify(issuer.publicKey);
}

/**
 * Finds the intermediate certificates that a server left out, at the addresses in its certificates' Authority
 * Information Access extension. OpenSSL then verifies the whole chain in a new handshake.
 */
export function createChainCompleter(ca: string | undefined): CompleteChain {
  const downloaded = new LRUCache<string, X509Certificate[]>({ max: 128, ttl: DAY });
  let roots: Promise<X509Certificate[]> | undefined;

  return async (presented, download) => {
    roots ??= loadRoots(ca);
    const known = [...presented];
    const chain = presented.slice(0, 1);
    let downloads = 0;
    for (let last = chain[0]; last && chain.length <= MAX_CHAIN_LENGTH; last = chain.at(-1)) {
      const subject = last;
      const root = (await roots).find((candidate) => isSignedBy(subject, candidate));
      if (root) return [...chain.slice(1), root].join("");
      // OpenSSL would take a certificate that names itself as its issuer for a trust anchor.
      const isIssuer = (issuer: X509Certificate): boolean =>
        issuer.ca && !issuer.checkIssued(issuer) && isSignedBy(subject, issuer);
      for (const [, url = ""] of subject.infoAccess?.matchAll(/^CA Issuers - URI:(https?:\S+)$/gim) ?? []) {
        if (known.some(isIssuer) || ++downloads > MAX_DOWNLOADS) break;
        const cached = downloaded.get(url);
        const found = cached?.some(isIssuer) ? cached : certificatesIn((await download(url)) ?? Buffer.alloc(0));
        if (found !== cached && found.length > 0) downloaded.set(url, found);
        known.push(...found);
      }
      const issuer = known.find(isIssuer);
      if (!issuer) break;
      chain.push(issuer);
    }
    return null;
  };
}

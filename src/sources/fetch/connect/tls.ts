import { X509Certificate } from "node:crypto";
import { isIP, type Socket } from "node:net";
import {
  connect,
  createSecureContext,
  type DetailedPeerCertificate,
  type SecureContext,
  type TLSSocket,
} from "node:tls";
import { LRUCache } from "lru-cache";
import type { Deadline } from "../deadline.ts";
import { bareHost } from "../guard.ts";

const MAX_SESSIONS = 512;
/**
 * With its default list of key exchange groups, OpenSSL 3.0 takes four times as long to begin a handshake as with these
 * five, which include all that browsers rely on. Later versions keep their default, which has post-quantum groups.
 */
const ECDH_CURVES = process.versions.openssl.startsWith("3.0.") ? "X25519:P-256:P-384:P-521:X448" : "auto";

const MAX_COMPLETED_CHAINS = 256;
const MAX_PRESENTED_CERTIFICATES = 8;

export interface Tls {
  start(socket: Socket, url: URL, protocols: string[], deadline: Deadline): Promise<TLSSocket>;
  /** Verifies the origin's certificate against `chain`: its intermediates and their trusted root, in PEM form. */
  useChain(origin: string, chain: string): void;
  hasChain(origin: string): boolean;
  forgetChain(origin: string): void;
}

/** Makes TLS handshakes with one shared context, and resumes the sessions of the origins that were used last. */
export function createTls(ca: string | undefined): Tls {
  const sessions = new LRUCache<string, Buffer>({ max: MAX_SESSIONS });
  let secureContext: SecureContext | undefined;

  const contextByOrigin = new LRUCache<string, SecureContext>({ max: MAX_COMPLETED_CHAINS });

  const start: Tls["start"] = async (socket, { hostname, origin }, ALPNProtocols, deadline) => {
    secureContext ??= createSecureContext({ ca, ecdhCurve: ECDH_CURVES });
    const host = bareHost(hostname);
    try {
      return await deadline.step<TLSSocket>((resolve, reject) => {
        const servername = isIP(host) ? undefined : host;
        const secure = connect({
          socket,
          host,
          servername,
          secureContext: contextByOrigin.get(origin) ?? secureContext,
          ALPNProtocols,
          session: sessions.get(origin),
        });
        describeOnlyNames(secure);
        // Node emits a session only once the certificate has passed its checks.
        secure.on("session", (session) => sessions.set(origin, session));
        secure.on("error", reject).once("secureConnect", () => resolve(secure));
        return () => secure.destroy();
      });
    } catch (error) {
      sessions.delete(origin);
      socket.destroy();
      throw error;
    }
  };

  return {
    start,
    useChain: (origin, chain) =>
      void contextByOrigin.set(origin, createSecureContext({ ca: chain, ecdhCurve: ECDH_CURVES })),
    hasChain: (origin) => contextByOrigin.has(origin),
    forgetChain: (origin) => void contextByOrigin.delete(origin),
  };
}

/** The certificates that a server presents, unverified. The connection is closed after the handshake, unused. */
export function readCertificates(socket: Socket, url: URL, deadline: Deadline): Promise<X509Certificate[]> {
  const host = bareHost(url.hostname);
  return deadline
    .step<Buffer[]>((resolve, reject) => {
      const secure = connect({ socket, servername: isIP(host) ? undefined : host, rejectUnauthorized: false });
      secure.on("error", reject).once("secureConnect", () => {
        const chain: Buffer[] = [];
        let next: DetailedPeerCertificate | undefined = secure.getPeerCertificate(true);
        for (; next?.raw && chain.length < MAX_PRESENTED_CERTIFICATES; next = next.issuerCertificate)
          chain.push(next.raw);
        secure.destroy();
        resolve(chain);
      });
      return () => secure.destroy();
    })
    .then((chain) => chain.map((der) => new X509Certificate(der)))
    .finally(() => socket.destroy());
}

/**
 * After OpenSSL has verified the chain, Node compares the host with the certificate's names. For that it describes
 * every certificate of the chain in full, with keys and fingerprints. This hands it the names alone, unless the
 * certificate lists no DNS name, in which case Node also needs the subject.
 */
function describeOnlyNames(socket: TLSSocket): void {
  socket.getPeerCertificate = () => {
    // Node 20 takes the certificate out of the socket's chain here, so it can be asked for only once.
    const certificate = socket.getPeerX509Certificate();
    const subjectaltname = certificate?.subjectAltName;
    const names = subjectaltname?.startsWith("DNS:") ? { subjectaltname } : certificate?.toLegacyObject();
    return (names ?? {}) as DetailedPeerCertificate;
  };
}

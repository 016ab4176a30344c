const LOOPBACK_HOST = /^(?:localhost|127(?:\.\d+){3}|\[::1\])$/;

/** Whether the address means something only on the machine itself. */
export function isLoopbackUrl(url: string): boolean {
  const { hostname } = new URL(url);
  return LOOPBACK_HOST.test(hostname) || hostname.endsWith(".localhost");
}

/**
 * Whether a secret may be sent to the address: over https, or in plain http that does not leave this machine. A name
 * under `.localhost` does not count, because some systems ask a name server for it.
 */
export function isSecureUrl(text: string): boolean {
  const url = URL.parse(text);
  return url?.protocol === "https:" || (url?.protocol === "http:" && LOOPBACK_HOST.test(url.hostname));
}

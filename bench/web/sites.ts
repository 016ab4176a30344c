// The sites of the generated web. Each has a number, from which its name, its address and its habits follow.

export const DOMAIN = "bench.test";
export const FIRST_ETAG = '"first"';

export const urlOf = (site: number): string => `https://site-${site}.${DOMAIN}/feed`;

export function siteNamed(host: string): number | undefined {
  const [, site, domain] = /^site-(\d+)\.(.+)$/.exec(host.toLowerCase()) ?? [];
  return domain === DOMAIN ? Number(site) : undefined;
}

/** The four bytes of an address from 127.1.0.0 up. */
export const addressOf = (site: number): number[] => [127, 1 + (site >> 16), (site >> 8) & 255, site & 255];

export function siteAt(address: string): number {
  const [, high = 0, middle = 0, low = 0] = address.split(".").map(Number);
  return ((high - 1) << 16) | (middle << 8) | low;
}

export const hasDeadName = (site: number): boolean => site % 100 === 50;
export const offersHttp2 = (site: number): boolean => site % 3 === 0;
/** The other sites send no validator, and put the time of the request into the document. */
export const sendsEtag = (site: number): boolean => site % 2 === 0;
/** One site in 21, of every shape, with and without an ETag alike. */
export const publishes = (site: number): boolean => site % 42 < 2;

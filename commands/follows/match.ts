import { canonicalLink, cleanAddress, showAddress } from "../../src/feeds/address.ts";
import type { Follow } from "../../src/follows/follows.ts";

/** The follows that a typed address or name means: the exact matches, or else those that contain it. */
export function matchFollows(follows: readonly Follow[], typed: string): { exact: boolean; matches: Follow[] } {
  const text = typed.toLowerCase();
  const address = cleanAddress(typed);
  const link = address && canonicalLink(address);
  const isLink = (url: string | null): boolean => url !== null && canonicalLink(url) === link;
  const exactly: ((follow: Follow) => boolean)[] = [
    ({ id }) => typed === `#${id}`,
    ({ feed }) => feed.url === address,
    ({ feed }) => isLink(feed.url) || isLink(feed.formerUrl),
    ({ name }) => name.toLowerCase() === text,
    ({ feed }) => isLink(feed.site) || isLink(new URL(feed.url).origin),
  ];
  const matches = exactly.map((test) => follows.filter(test)).find((found) => found.length > 0);
  if (matches) return { exact: true, matches };
  const contains = ({ name, feed }: Follow): boolean => `${name} ${showAddress(feed.url)}`.toLowerCase().includes(text);
  return { exact: false, matches: follows.filter(contains) };
}

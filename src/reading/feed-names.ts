import type { Follow } from "../follows/follows.ts";
import { truncate } from "../text/truncate.ts";
import { redactUrl } from "../text/url/secrets.ts";

/**
 * A feed without a title is named after its host, which tells nothing when a host has several. Those are named by
 * their addresses, without secrets, and numbered if that leaves them alike.
 */
export function withDistinctNames(follows: Follow[]): Follow[] {
  const seen = new Map<string, number>();
  return follows.map((follow) => {
    const { name, feed } = follow;
    if (feed.title !== null || !feed.url.includes(name) || name !== new URL(feed.url).hostname) return follow;
    const address = truncate(redactUrl(feed.url).replace(/^https?:\/\/|\/$/g, ""), 100);
    const count = (seen.get(address) ?? 0) + 1;
    seen.set(address, count);
    return { ...follow, name: count > 1 ? `${address} (${count})` : address };
  });
}

import type { CheckResult } from "./fetcher.ts";
import type { Reading } from "./read-response.ts";

const MAX_HOPS = 3;

/**
 * Follows the addresses that `first`, the reading of `url`, forwards to. The result is the last feed on the way, as
 * its own address served it. It is that of `first` when they lead to no feed, or in a circle.
 */
export async function followForwarding(
  url: string,
  first: Reading,
  read: (url: string) => Promise<Reading>,
): Promise<CheckResult> {
  const visited = new Set([url]);
  let [current, best] = [first, first];
  for (let hop = 0; hop < MAX_HOPS && current.forwardsTo; hop++) {
    const target = current.forwardsTo;
    if (visited.has(target)) return first.result;
    visited.add(target);
    const from = current.finalUrl;
    current = await read(target);
    const { result, finalUrl } = current;
    // The new address only redirects back to an old one.
    if (finalUrl && finalUrl !== target && (finalUrl === from || finalUrl === url)) break;
    // A podcast's new host often serves an empty feed until the episodes have been copied.
    if (result.kind === "feed" && (result.feed.entries.length > 0 || best.result.kind === "failed")) best = current;
  }
  return best.result;
}

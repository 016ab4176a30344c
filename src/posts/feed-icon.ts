import type { Card } from "../chat/message.ts";
import { credentialsIn } from "../text/url/feed-secrets.ts";
import { redactCard } from "./redact-card.ts";

/**
 * The icon for `sender:feed`: the one that the feed declares, or else its site's favicon, and never one whose address
 * holds a key. `feedUrls` has the feed's present address first.
 */
export function feedIcon(declared: string | null, card: Card, feedUrls: (string | null)[]): string | null {
  const origin = URL.parse(card.feedUrl ?? feedUrls[0] ?? "")?.origin;
  const isPublic = (url: string): boolean =>
    credentialsIn(url).length === 0 && redactCard({ ...card, url }, feedUrls).url === url;
  return [declared, origin && `${origin}/favicon.ico`].find((url) => url && isPublic(url)) ?? null;
}

import type { Card } from "../../chat/message.ts";
import { redactorFor } from "../../feeds/redactor.ts";
import { credentialsIn } from "../../text/url/feed-secrets.ts";

/**
 * The icon for `sender:feed`: the one that the feed declares, or else its site's favicon, and never one whose address
 * holds a key. `feedUrls` has the feed's present address first.
 */
export function feedIcon(declared: string | null, card: Card, feedUrls: (string | null)[]): string | null {
  const origin = URL.parse(card.feedUrl ?? feedUrls[0] ?? "")?.origin;
  const redactor = redactorFor(feedUrls);
  const isPublic = (url: string): boolean => credentialsIn(url).length === 0 && !redactor?.needsKey(url);
  return [declared, origin && `${origin}/favicon.ico`].find((url) => url && isPublic(url)) ?? null;
}

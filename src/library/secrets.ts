import type { FeedSecrets } from "../text/url/feed-secrets.ts";

/** Reads the column `saves.secrets`. */
export function parseSecrets(json: string | null = null): FeedSecrets {
  return json === null ? null : (JSON.parse(json) as string[]);
}

export function formatSecrets(secrets: FeedSecrets): string | null {
  return secrets && JSON.stringify(secrets);
}

// Feed generators such as RSS-Bridge answer 200 when they fail, with their error as an entry.
import { failure } from "./failures.ts";
import type { Entry, Feed, UnchangedEntry } from "./feed.ts";
import type { FetchFailure } from "./fetcher.ts";
import { GENERATOR_ERRORS } from "./site-rules/feeds.ts";

/** The feed at `url` without its generator's errors, or a failure when it has nothing else. */
export function withoutGeneratorErrors(
  feed: Feed<Entry | UnchangedEntry>,
  url: string,
): Feed<Entry | UnchangedEntry> | FetchFailure {
  const isAlone = feed.entries.length === 1;
  const entries = feed.entries.filter((entry) => "unchanged" in entry || !isGeneratorError(entry, url, isAlone));
  if (entries.length === feed.entries.length) return feed;
  if (entries.length > 0) return { ...feed, entries };
  // The error's own text is not repeated, because it may quote the feed's address with its secret.
  return failure(
    "status",
    `The feed generator at ${new URL(url).hostname} reports an error in place of entries. Open the feed's address in a browser to read it, or try again later.`,
  );
}

/** The title is never enough, because an article or a bug report about such an error may have the same. */
function isGeneratorError({ title, link, id, html }: Entry, url: string, isAlone: boolean): boolean {
  const rule = GENERATOR_ERRORS.find((candidate) => candidate.title.test(title ?? ""));
  if (!rule) return false;
  const [target, own] = [URL.parse(link ?? ""), new URL(url)];
  const isOwnPath = target?.host === own.host && target.pathname === own.pathname;
  const linksToFeed = isOwnPath && [...target.searchParams.keys()].every((name) => own.searchParams.has(name));
  if (!rule.marks) return isAlone && linksToFeed;
  const { address, text } = rule.marks;
  return !link || linksToFeed || address.test(link) || address.test(id ?? "") || (isAlone && text.test(html));
}

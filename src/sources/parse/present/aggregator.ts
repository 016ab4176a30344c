import { canonicalLink, resolveLink } from "../../../text/url/links.ts";
import type { Entry } from "../../feed.ts";
import { AGGREGATOR_LINKS, CLICK_COUNTER } from "../../site-rules/entries.ts";
import type { RawEntry } from "../entry.ts";
import { anchorsIn } from "./anchors.ts";

/** Aggregators put their links at the end of the text, or have little other text. */
const TAIL = 2500;
const NONE = { commentsUrl: null, articleUrl: null };

/** An aggregator's links to the comments and to the article, unless `link` is that. A blog's link to its own comments is neither. */
export function aggregatorLinks(
  raw: RawEntry,
  link: string | null,
  html: string,
): Pick<Entry, "commentsUrl" | "articleUrl"> {
  const tail = html.slice(-TAIL);
  const hasLinksInText = AGGREGATOR_LINKS.hint.test(tail);
  if (!link || !(hasLinksInText || raw.comments || raw.article)) return NONE;
  const anchors = hasLinksInText ? anchorsIn(tail) : [];
  const inText = (pattern: RegExp): string | undefined =>
    anchors.findLast(({ start, text }) => pattern.test(`${tail.slice(Math.max(0, start - 20), start)}\n${text}`))?.href;

  const comments = raw.comments ?? inText(AGGREGATOR_LINKS.comments);
  // A blog's comments are most often a fragment of the entry's own address, which saves parsing both.
  const commentsUrl = comments?.startsWith(link) ? null : resolveLink(comments, link);
  const isElsewhere =
    commentsUrl && siteOf(commentsUrl) !== siteOf(link) && !CLICK_COUNTER.test(new URL(link).hostname);
  const articleUrl = resolveLink(raw.article ?? inText(AGGREGATOR_LINKS.article), link);
  const pageOf = (url: string): string => siteOf(url) + canonicalLink(url).replace(/^[^/?#]*/, "");
  const isOtherPage = articleUrl && articleUrl !== commentsUrl && pageOf(articleUrl) !== pageOf(link);
  return { commentsUrl: isElsewhere ? commentsUrl : null, articleUrl: isOtherPage ? articleUrl : null };
}

/** The host without its subdomains, as `example.com` or `example.co.uk`. */
function siteOf(url: string): string {
  const labels = new URL(url).hostname.split(".");
  return labels.slice(/^(?:com?|org|net|ac|gov|edu|ne|or)$/.test(labels.at(-2) ?? "") ? -3 : -2).join(".");
}

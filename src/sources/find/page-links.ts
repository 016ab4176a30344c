import { resolveLink } from "../../text/url/links.ts";
import { walkHtml } from "../../text/walk-html.ts";
import type { FeedChoice } from "../fetcher.ts";
import { plainTitle } from "../parse/fields/title.ts";

const MAX_CHOICES = 25;
const FEED_TYPE = /^\s*(?:application|text)\/(?:(?:x[.-])?(?:rss|atom|rdf)(?:\+xml)?|feed\+json)\b/i;
const FEED_URL =
  /\/\/feeds?\d?\.|[/.=](?:rss2?|atom|feed)(?:\.(?:xml|json|php))?\/?(?:$|[?&])|\/(?:index|rss[\w-]*)\.xml$/i;
const COMMENTS =
  /\bcomments?[ -](?:feed|rss|on|for)\b|» comments|\bcomments$|kommentar|commentaires|comentarios|комментари/i;
const FORMAT = /\b(?:rss|atom|json|rdf|xml|feeds?)(?: ?[012]?\.?\d+)?\b/gi;

export interface PageLinks {
  /** The feeds in the page's `<link>` elements. One that is offered in several formats is listed once. */
  feeds: FeedChoice[];
  commentFeeds: FeedChoice[];
  /** Ordinary links that look as if they led to a feed. */
  guesses: string[];
}

export function pageLinksOf(html: string, url: string): PageLinks {
  let base = url;
  const declared: (FeedChoice & { type: string })[] = [];
  const guesses = new Set<string>();
  walkHtml(html, {
    open(name, { href, rel = "", type = "", title }) {
      if (name === "base") base = resolveLink(href, url) ?? base;
      if (name !== "link" && name !== "a") return false;
      const link = resolveLink(href?.replace(/^feed:(?=http)/, "").replace(/^feed:/, "https:"), base);
      if (!link || link.length > 2000) return false;
      const looksLikeFeed = FEED_URL.test(link);
      const mayBeFeed = /^(?:application|text)\/(?:xml|json)/i.test(type) && !/wp-json|rest_route|oembed/.test(link);
      const isFeed = FEED_TYPE.test(type) || (mayBeFeed && (looksLikeFeed || /feed|rss|atom/i.test(title ?? "")));
      if (name === "link" && isFeed && /^$|\b(?:alternate|feed)\b/i.test(rel)) {
        if (!declared.some((feed) => feed.url === link)) declared.push({ url: link, title: plainTitle(title), type });
      } else if ((isFeed || looksLikeFeed) && !/comments/.test(link)) guesses.add(link);
      return declared.length >= 200;
    },
  });
  const distinct = declared
    .filter((feed, index) => !declared.slice(0, index).some((earlier) => isOtherFormat(earlier, feed)))
    .map(({ url, title }) => ({ url, title }));
  const isComments = (feed: FeedChoice): boolean => COMMENTS.test(feed.title ?? "") || /[/=]comments\b/.test(feed.url);
  return {
    feeds: distinct.filter((feed) => !isComments(feed)).slice(0, MAX_CHOICES),
    commentFeeds: distinct.filter(isComments).slice(0, MAX_CHOICES),
    guesses: [...guesses],
  };
}

/** Whether two links differ in nothing but the name of a format. */
function isOtherFormat(one: FeedChoice & { type: string }, other: FeedChoice & { type: string }): boolean {
  const withoutFormat = (text: string): string =>
    text.replace(FORMAT, "").replace(/\b(?:alt|format|type|index)\b|[^\p{L}\p{N}]/gu, "");
  if (withoutFormat(one.url) === withoutFormat(other.url)) return true;
  const bothTitled = one.title !== null && other.title !== null;
  return bothTitled && one.type !== other.type && withoutFormat(one.title ?? "") === withoutFormat(other.title ?? "");
}

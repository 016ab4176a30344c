import { credentialsIn } from "../text/url/feed-secrets.ts";
import { hasSecret } from "../text/url/secrets.ts";
import type { Article } from "./article.ts";

const URL_ATTRIBUTE = /(?:href|src|srcset|poster)\s{0,9}=\s{0,9}["']?([^"'\s>]+)/gi;
/** Parameters that pick the article or sign one file. Their values may look random without being a subscriber's key. */
const ORDINARY_PARAMETER = /^(?:p|v|code|hash|sig|guid|uuid|(?:article|story|post|item|doc)?[-_]?id)=/i;
/** Each key costs a pass over the text, and a subscriber has only a few. */
const MAX_GUESSED_KEYS = 50;

/**
 * An article as others may see it, in a share or behind a public link: without the keys of the private feed that it
 * came from. Such a copy has no `entryId`, because the entry still has the keys.
 */
export function redactSecrets(article: Article): Article {
  const { secrets, entryId, source, title, link, summary, author, image, audioUrl, videoUrl, html, base } = article;
  if (!secrets) return article;
  const knownPrivate = secrets.length > 0;
  // A private podcast's file often has a key of its own in the path, and does not play without it. The show notes may
  // repeat the file's URL, and it is the link of an episode that has no page.
  const privateFiles = [audioUrl, videoUrl].flatMap((url) =>
    url && (knownPrivate || entryId === null) && hasSecret(url) ? url : [],
  );
  const fileKeys = privateFiles
    .flatMap((url) => [url, url.replaceAll("&", "&amp;"), url.replace(/\?.*/, "")])
    .filter(hasSecret);
  const keys = [...secrets, ...fileKeys, ...guessKeys(article)].sort((a, b) => b.length - a.length);
  const redact = (text: string): string => keys.reduce((rest, key) => rest.replaceAll(key, ""), text);
  const redactLink = (url: string): string => redact(withoutSecretQuery(url, knownPrivate));
  const isShown = (url: string | null): url is string => url !== null && !privateFiles.includes(url);
  const copy = {
    source: redact(source),
    title: title && redact(title),
    summary: summary && redact(summary),
    author: author && redact(author),
    html: redact(html),
    link: isShown(link) ? redactLink(link) : null,
    base: isShown(base) ? redactLink(base) : null,
    image: image && redact(image),
    audioUrl: isShown(audioUrl) ? redact(audioUrl) : null,
    videoUrl: isShown(videoUrl) ? redact(videoUrl) : null,
  };
  const changed = Object.entries(copy).some(([field, value]) => value !== article[field as keyof typeof copy]);
  return { ...article, ...copy, entryId: knownPrivate || changed ? null : entryId, secrets: null };
}

/** What looks like a key in the article's URLs. Its prose and code samples are not searched. */
function guessKeys({ link, base, image, audioUrl, videoUrl, html }: Article): string[] {
  const inHtml = Array.from(html.matchAll(URL_ATTRIBUTE), ([, url]) => url);
  const keys = [link, base, image, audioUrl, videoUrl, ...inHtml].flatMap((url) => credentialsIn(url ?? ""));
  return [...new Set(keys)].slice(0, MAX_GUESSED_KEYS);
}

/** Leaves the path alone: one that looks random is most often the article's id. */
function withoutSecretQuery(link: string, knownPrivate: boolean): string {
  const url = URL.parse(link);
  if (!url) return link;
  const parameters = url.search.slice(1).split("&");
  const kept = parameters.filter(
    (parameter) => (!knownPrivate && ORDINARY_PARAMETER.test(parameter)) || !hasSecret(`${url.origin}/?${parameter}`),
  );
  if (kept.length === parameters.length) return link;
  url.search = kept.join("&");
  return url.href;
}

import type { Db } from "../store/tables.ts";
import { hasSecret, redactUrl } from "../text/url/secrets.ts";
import type { Article } from "./article.ts";

/** A shorter part of an address could as well be a word of the article. */
const SHORTEST_KEY = 8;

/**
 * An article as it may be passed on. A private feed puts its subscriber's keys into the addresses that it lists, so
 * its entry becomes a copy without them, which has no `entryId`.
 */
export async function redactSecrets(db: Db, article: Article): Promise<Article> {
  const feed = await db
    .selectFrom("entries")
    .innerJoin("feeds", "feeds.id", "entries.feedId")
    .select("url")
    .where("entries.id", "=", article.entryId ?? 0)
    .executeTakeFirst();
  if (feed && !hasSecret(feed.url)) return article;
  const audioUrl = article.audioUrl && !hasSecret(article.audioUrl) ? article.audioUrl : null;
  if (!feed) return { ...article, audioUrl };

  const keys = hiddenParts(feed.url).filter((part) => part.length >= SHORTEST_KEY);
  const blank = (text: string): string => keys.reduce((rest, key) => rest.replaceAll(key, ""), text);
  const { title, link, summary, image, html, base } = article;
  return {
    ...article,
    entryId: null,
    title: title && blank(title),
    summary: summary && blank(summary),
    html: blank(html),
    link: link && blank(withoutSecretQuery(link)),
    base: base && blank(withoutSecretQuery(base)),
    image: image && blank(image),
    audioUrl: audioUrl && blank(audioUrl),
  };
}

function hiddenParts(address: string): string[] {
  const shown = redactUrl(address);
  return address.split(/[/?&=@:.]/).filter((part) => !shown.includes(part));
}

/** A path that looks random is most often the article's id, and stays. */
function withoutSecretQuery(address: string): string {
  const url = new URL(address);
  const pairs = url.search.slice(1).split("&");
  url.search = pairs.filter((pair) => !hasSecret(`${url.origin}/?${pair}`)).join("&");
  return url.href;
}

import type { Entry } from "../../feed.ts";

/** Media RSS's simple, film and television ratings for adults, and the values of a flag that is set. */
export const ADULT_RATING =
  /^(?:adult|mature|explicit|restricted|nsfw|sensitive|r|nc-?17|x{1,3}|tv-ma|r?-?18\+?|true|yes|1)$/i;
const CATEGORY =
  /(?:^|[^a-z])nsf[wl]|nsfw$|gonewild|^(?:#|rating:)?(?:sensitive|(?:adult|mature|sensitive|explicit) (?:content|media)|adult|explicit|porn|nudity|gore|lewd|xxx|18\+|r-?18g?|cw|content[ -]?warning)$/i;
const TITLE = /\bNSF[WL]\b|[[(#]nsf[wl]\b|[[(【](?:18\+|R-?18G?|gore|sensitive)[\])】]|閲覧注意/;
const WARNING =
  /^\P{L}{0,4}(?:(?:cw|tw|cn|nsf[wl])\s?[:\])]|(?:content (?:warning|note)|trigger warning|sensitive (?:content|media)|inhaltswarnung|triggerwarnung|avertissement de contenu|(?:advertencia|aviso) de conte(?:nido|údo)|avviso (?:sul|di) contenuto|inhoudswaarschuwing|предупреждение о содержании|内容警告)s?\s?[:：\])·–-])/iu;
/** Mastodon writes a content warning thus in every language. Others wrap the picture in a spoiler. */
const WARNING_MARKUP =
  /^<p><strong>[^<>]{1,60}[:：]\s?<\/strong>[^<>]{0,500}<\/p>\s?<hr ?\/?>|class=["'][^"'<>]{0,200}\b(?:nsfw|sensitive|spoiler|content-warning)\b[^<>]{0,300}>(?:\s*<(?:a|div|p|figure)\b[^<>]{0,500}>){0,3}\s*<img|<img\s[^<>]{0,500}class=["'][^"'<>]{0,200}\b(?:nsfw|sensitive|spoiler)\b|<\/summary>\s*(?:<(?:a|p)\b[^<>]{0,500}>\s*){0,2}<img/;
/** One pass for all words, which is quicker than one search for each. */
const MARKUP_HINT = /nsfw|sensitive|spoiler|-warning|summary>/;

/** Whether an entry's own words warn of it. */
export function hasWarning({ title, summary, categories }: Pick<Entry, "title" | "summary" | "categories">): boolean {
  if (title && (TITLE.test(title) || WARNING.test(title))) return true;
  if (summary && (WARNING.test(summary) || /#nsf[wl]\b/i.test(summary))) return true;
  return categories.some((category) => CATEGORY.test(category));
}

/** Whether the feed's ratings and flags, or the markup of the text, mark an entry as sensitive. */
export function isRatedSensitive(ratings: (string | undefined)[], html: string): boolean {
  if (ratings.some((rating) => ADULT_RATING.test(rating ?? ""))) return true;
  const head = html.slice(0, 4000);
  const mayWarn = head.startsWith("<p><strong>") || (head.includes("<img") && MARKUP_HINT.test(head));
  return mayWarn && WARNING_MARKUP.test(head);
}

import type { Account } from "../chat/refs.ts";
import type { Core } from "../core.ts";
import type { FetchFailure } from "../sources/fetcher.ts";
import { consumeRateLimit } from "../store/waits.ts";
import { escapeMarkup } from "../text/characters.ts";
import { linkHashOf } from "../text/hash.ts";
import { plainText } from "../text/plain-text.ts";
import { tokenize } from "../text/tokenize.ts";
import { HOUR, MINUTE } from "../time.ts";
import type { Article } from "./article.ts";
import { extractPage, type Page } from "./extract.ts";
import { sanitiseArticle } from "./sanitise.ts";
import { isTeaser } from "./teaser.ts";

export type FullTextContext = Pick<Core, "store" | "fetcher" | "settings" | "log">;

/** `later` was not tried. A `failed` page may work another time; an `unreadable` one will not. */
type PageMiss = { kind: "later"; at: number } | { kind: "failed" | "unreadable" };
type PageOutcome = { kind: "page"; page: Page } | PageMiss;

/** After a miss, `article` is the one that was given. */
export type FullTextResult = ({ kind: "complete" } | PageMiss) & { article: Article };

/** More than any article has. Sanitising holds up the whole process. */
const MAX_HTML = 1_000_000;
const MAX_TAGS_AND_LINES = 50_000;
const TOO_LONG = "<p><em>The rest is too long to show here. The original has it all.</em></p>";

const TRANSIENT_CAUSES: FetchFailure["cause"][] = ["network", "timeout", "busy", "status", "blocked"];

/** A teaser's whole article, from its page. The fetch counts against the allowance of `asker`. */
export async function completeArticle(
  context: FullTextContext,
  account: Account,
  article: Article,
  signal?: AbortSignal,
): Promise<FullTextResult> {
  if (!article.link || !isTeaser(article)) return { kind: "complete", article };
  const outcome = await loadPage(context, account, article.link, signal);
  return outcome.kind === "page"
    ? { kind: "complete", article: await mergePage(article, outcome.page) }
    : { ...outcome, article };
}

/** Many people save the same post, and a reader turns many pages: the site is asked once. */
async function loadPage(
  context: FullTextContext,
  account: Account,
  link: string,
  signal?: AbortSignal,
): Promise<PageOutcome> {
  const { store, settings } = context;
  const [linkHash, now] = [linkHashOf(link), Date.now()];
  const cached = await store.db
    .selectFrom("pages")
    .select("page")
    .where("linkHash", "=", linkHash)
    .where("expiresAt", ">", now)
    .executeTakeFirst();
  if (cached) return JSON.parse(cached.page) as PageOutcome;

  const key = `fetch:${account.platform}:${account.server}:${account.id}`;
  const slot = await store.write((db) => consumeRateLimit(db, key, settings.MAX_FETCHES_PER_MINUTE, MINUTE, now));
  if (!slot.granted) return { kind: "later", at: slot.retryAt };

  const outcome = await fetchPage(context, link, signal);
  if (signal?.aborted) return { kind: "later", at: now };
  const row = { page: JSON.stringify(outcome), expiresAt: Date.now() + (outcome.kind === "failed" ? MINUTE : HOUR) };
  await store.write((db) =>
    db
      .insertInto("pages")
      .values({ linkHash, ...row })
      .onConflict((conflict) => conflict.column("linkHash").doUpdateSet(row))
      .execute(),
  );
  return outcome;
}

async function fetchPage({ fetcher, log }: FullTextContext, link: string, signal?: AbortSignal): Promise<PageOutcome> {
  const download = await fetcher.fetchPage(link);
  if (download.kind === "failed") return { kind: TRANSIENT_CAUSES.includes(download.cause) ? "failed" : "unreadable" };
  if (!/html/i.test(download.contentType ?? "html")) return { kind: "unreadable" };
  try {
    return { kind: "page", page: await extractPage(download, signal) };
  } catch (err) {
    if (!signal?.aborted) log.warn({ err, host: new URL(link).hostname }, "Could not read an article from its page");
    return { kind: "unreadable" };
  }
}

/** Loses nothing that the feed gave: a page may be a paywall, or the prose around a comic. */
async function mergePage(article: Article, page: Page): Promise<Article> {
  const [teaser, text] = [plainText(article.html), plainText(page.html)];
  const bare = article.title === null && article.summary === null && article.entryId === null;
  const withMeta = bare
    ? { ...article, title: page.title, summary: page.summary, image: page.image, author: page.author }
    : article;
  if (text.length <= teaser.length * 1.2) return withMeta;

  const own = await readableHtml(article);
  const words = new Set(tokenize(text));
  const wanted = tokenize(plainText(own));
  const repeated = wanted.filter((word) => words.has(word)).length >= wanted.length * 0.7;
  const image = /<img [^>]*src="([^"]+)"/.exec(own)?.[1];
  const covered = repeated && (!image || page.html.includes("<img "));
  return { ...withMeta, html: covered ? page.html : `${own}<hr>${page.html}`, base: article.link };
}

/** The article's text, sanitised, or else its summary. */
export async function readableHtml({ html, base, link, summary }: Article): Promise<string> {
  const shown = truncateHtml(html);
  const safe = await sanitiseArticle(shown, base ?? link);
  if (shown.length < html.length) return safe + TOO_LONG;
  if (/<img |(?:^|>)\s*[^\s<]/.test(safe)) return safe;
  return summary ? `<p>${escapeMarkup(summary)}</p>` : "";
}

function truncateHtml(html: string): string {
  if (html.length <= MAX_TAGS_AND_LINES) return html;
  const start = html.slice(0, MAX_HTML);
  let count = 0;
  for (const { index } of start.matchAll(/[<\n]/g)) if (++count > MAX_TAGS_AND_LINES) return start.slice(0, index);
  return start;
}

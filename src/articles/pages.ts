import { sql } from "kysely";
import { type Account, accountKey } from "../chat/refs.ts";
import type { Core } from "../core.ts";
import { reserveFetch } from "../people/fetch-limit.ts";
import type { FetchFailure } from "../sources/fetcher.ts";
import type { Db } from "../store/tables.ts";
import { linkHashOf } from "../text/hash.ts";
import { BusyError, createTurns } from "../threads/turns.ts";
import { HOUR, MINUTE } from "../time.ts";
import { extractPage, type Page } from "./extract.ts";

export type FullTextContext = Pick<Core, "store" | "fetcher" | "settings" | "log">;

/**
 * Why there is no page. `later`: it was not fetched, and may be from `at` on. `failed`: the fetch may work another
 * time. `unreadable`: it never will.
 */
export type PageMiss = { kind: "later"; at: number } | { kind: "failed" | "unreadable" };
/** Stored as JSON in `pages.page`. */
type PageOutcome = { kind: "page"; page: Page } | PageMiss;

const MAX_CACHED_PAGES = 1000;
const MAX_CACHED_BYTES = 50_000_000;

const inTurn = createTurns();

const TRANSIENT_CAUSES: FetchFailure["cause"][] = ["network", "dns", "offline", "timeout", "busy", "status", "blocked"];

/**
 * The article on a web page, from the `pages` cache or else from its site. The cache spares the site a request for each
 * person who saves a post and for each press of Next.
 */
export async function loadPage(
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

  const slot = await reserveFetch(store, account, settings.MAX_FETCHES_PER_MINUTE, now);
  if (!slot.granted) return { kind: "later", at: slot.retryAt };

  const outcome = await fetchPage(context, link, accountKey(account), signal);
  if (signal?.aborted) return { kind: "later", at: now };
  if (outcome.kind === "later") return outcome;
  const row = { page: JSON.stringify(outcome), expiresAt: Date.now() + (outcome.kind === "failed" ? MINUTE : HOUR) };
  await store.write(async (db) => {
    await db
      .insertInto("pages")
      .values({ linkHash, ...row })
      .onConflict((conflict) => conflict.column("linkHash").doUpdateSet(row))
      .execute();
    await evictPages(db);
  });
  return outcome;
}

async function fetchPage(
  { fetcher, log }: FullTextContext,
  link: string,
  requester: string,
  signal?: AbortSignal,
): Promise<PageOutcome> {
  const download = await fetcher.fetchPage(link);
  if (download.kind === "failed") return { kind: TRANSIENT_CAUSES.includes(download.cause) ? "failed" : "unreadable" };
  if (!/html/i.test(download.contentType ?? "html")) return { kind: "unreadable" };
  try {
    return { kind: "page", page: await inTurn(requester, () => extractPage(download, signal)) };
  } catch (err) {
    if (err instanceof BusyError) return { kind: "later", at: Date.now() + MINUTE };
    if (!signal?.aborted) log.warn({ err, host: new URL(link).hostname }, "Could not read an article from its page");
    return { kind: "unreadable" };
  }
}

/** Deletes the rows of `pages` that expire first, until the rest are within the cache's limits. */
export async function evictPages(db: Db): Promise<void> {
  await sql`with sizes as materialized (select "linkHash", "expiresAt", octet_length(page) as size from pages)
    delete from pages where "linkHash" in (
    select "linkHash" from (
      select "linkHash", count(*) over newer as pages, sum(size) over newer as bytes
      from sizes
      window newer as (order by "expiresAt" desc, "linkHash")
    ) as totals where pages > ${MAX_CACHED_PAGES} or bytes > ${MAX_CACHED_BYTES})`.execute(db);
}

export async function prunePages(db: Db, now: number): Promise<void> {
  await db.deleteFrom("pages").where("expiresAt", "<=", now).execute();
}

import { setTimeout } from "node:timers/promises";
import type { Core } from "../core.ts";
import { claimPageRequests, storePagePicture } from "../feeds/entries/page-requests.ts";
import { MAX_HEAD_BYTES } from "../sources/fetch/body/download.ts";
import { decodeText } from "../text/decode.ts";
import { SECOND } from "../time.ts";
import { pictureInHead } from "./head.ts";

export type PageContext = Pick<Core, "store" | "fetcher" | "log">;

export interface EntryPage {
  entryId: number;
  url: string;
}

/** Counted from the request, so that all who wait for pages that were asked for together wait this long only once. */
const MAX_WAIT_MS = 3 * SECOND;
const POLL_MS = 100;

/** Whether the answer to a request that began at `askedAt` is still waited for. The clock may have been set back. */
export function isAwaited(askedAt: number, now: number): boolean {
  return Math.abs(now - askedAt) < MAX_WAIT_MS;
}

/** Starts to fetch the pages that nobody has asked for yet. Each result is stored with its entry, however late. */
export async function requestPagePictures(context: PageContext, pages: EntryPage[]): Promise<void> {
  if (pages.length === 0) return;
  const ids = pages.map(({ entryId }) => entryId);
  const claimed = new Set(await context.store.write((db) => claimPageRequests(db, ids, Date.now())));
  for (const page of pages) {
    if (!claimed.delete(page.entryId)) continue;
    fetchPicture(context, page).catch((err: unknown) => context.log.debug({ err }, "Could not store a page's picture"));
  }
}

/** Resolves when the entry's page has been read, by any process, or is no longer waited for. */
export async function waitForPagePicture({ store }: PageContext, entryId: number, signal?: AbortSignal): Promise<void> {
  const unanswered = store.db
    .selectFrom("entries")
    .select("pageAskedAt")
    .where("id", "=", entryId)
    .where("pagePictures", "is", null);
  while (!signal?.aborted) {
    const askedAt = (await unanswered.executeTakeFirst())?.pageAskedAt;
    if (!askedAt || !isAwaited(askedAt, Date.now())) return;
    await setTimeout(POLL_MS);
  }
}

async function fetchPicture({ store, fetcher }: PageContext, { entryId, url }: EntryPage): Promise<void> {
  const page = await fetcher.fetchHead(url);
  const picture =
    page.kind === "page"
      ? pictureInHead(decodeText(page.bytes.subarray(0, MAX_HEAD_BYTES), page.contentType), page.url)
      : null;
  await store.write((db) => storePagePicture(db, entryId, picture));
}

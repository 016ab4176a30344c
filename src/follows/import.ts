import { ensureChannel } from "../channels/channels.ts";
import type { Account, ChannelRef } from "../chat/refs.ts";
import { ensureFeed } from "../feeds/feeds.ts";
import { type FollowOptions, readOptions } from "../options/options.ts";
import { inBatches, type Store } from "../store/store.ts";
import type { Db } from "../store/tables.ts";
import { redactUrl, redactUrlsIn } from "../text/url/secrets.ts";
import { addToFolders, serializeFolders } from "./folders.ts";
import { fastFollowRefusal, fastFollowsLeft, isFast } from "./limits/fast-follows.ts";
import { type FollowLimits, followQuota } from "./limits/quota.ts";
import { followIdByUrl } from "./moves/former-feeds.ts";
import { scheduleFeeds } from "./schedule-feeds.ts";

export interface ImportRequest {
  channel: ChannelRef;
  feeds: { url: string; title: string | null; folders?: string[] }[];
  /** Left out for the operator, who has no limits. */
  by?: { account: Account; limits: FollowLimits };
  /** The options of each new follow. Left out, they are the channel's defaults. */
  options?: FollowOptions;
  /** The first checks are spread over at most this long. */
  spreadMs: number;
  progress?(done: number): void;
}

export interface ImportResult {
  added: number;
  present: number;
  skipped: { what: string; why: string }[];
}

const FIRST_CHECK_GAP_MS = 100;

/** Follows feeds without fetching them. What each lists at its first check is backlog. */
export async function importFeeds(store: Store, request: ImportRequest): Promise<ImportResult> {
  let total: ImportResult = { added: 0, present: 0, skipped: [] };
  const gapMs = Math.min(FIRST_CHECK_GAP_MS, request.spreadMs / request.feeds.length);
  const start = Date.now();

  async function importBatch(db: Db, feeds: ImportRequest["feeds"]): Promise<ImportResult> {
    const result = { ...total, skipped: [...total.skipped] };
    const { channel, by } = request;
    const { id: channelId, defaults } = await ensureChannel(db, channel);
    const options = request.options ? JSON.stringify(request.options) : (defaults ?? "{}");
    const quota = by && (await followQuota(db, channel, by.account, by.limits));
    const areFast = by && isFast(readOptions(options), by.limits);
    let fastLeft = areFast ? await fastFollowsLeft(db, channel, by.limits) : Number.POSITIVE_INFINITY;
    for (const { url, title, folders = [] } of feeds) {
      const presentId = await followIdByUrl(db, channelId, url);
      if (presentId) {
        await addToFolders(db, presentId, folders);
        result.present++;
      } else if (quota && quota.left-- <= 0) {
        result.skipped.push({ what: redactUrl(url), why: quota.refusal });
      } else if (by && fastLeft-- <= 0) {
        result.skipped.push({ what: redactUrl(url), why: fastFollowRefusal(channel, by.limits) });
      } else {
        const { id: feedId } = await ensureFeed(db, url);
        const importedTitle = title && redactUrlsIn(title);
        const follow = {
          channelId,
          feedId,
          importedTitle,
          options,
          folders: serializeFolders(folders),
          activeSince: Date.now(),
          madeBy: by?.account.id ?? null,
        };
        await db.insertInto("follows").values(follow).execute();
        await scheduleFeeds(db, [feedId], Math.round(start + result.added++ * gapMs));
      }
    }
    return result;
  }

  // Short transactions, so that a running bot is not kept waiting.
  for (const batch of inBatches(request.feeds, 100)) {
    total = await store.write((db) => importBatch(db, batch));
    request.progress?.(total.added + total.present + total.skipped.length);
  }
  return total;
}

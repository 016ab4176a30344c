import type { Article } from "../../articles/article.ts";
import { redactedCopy } from "../../articles/formats.ts";
import type { Block } from "../../chat/message.ts";
import { type Account, accountKey, type ChannelRef, formatChannel } from "../../chat/refs.ts";
import { addDetachedEntry } from "../../feeds/entries/detached.ts";
import { withPersonLock } from "../../people/people.ts";
import { type ChannelToWake, queueExtraPost } from "../../posts/queue.ts";
import type { Store } from "../../store/store.ts";
import { blockedUntil, blockUntil, consumeRateLimit } from "../../store/waits.ts";
import { hashOf } from "../../text/hash.ts";
import { truncate } from "../../text/truncate.ts";
import { MINUTE } from "../../time.ts";

export const MAX_NOTE = 500;
const SHARES = 10;
const SHARES_PERIOD_MS = 10 * MINUTE;

export interface Share {
  article: Article;
  /** The caller has made sure that the sharer may post there. */
  to: ChannelRef;
  by: Account;
  name: string;
  note: string;
}

export type ShareResult =
  { kind: "queued"; queued: ChannelToWake } | { kind: "repeat" } | { kind: "wait"; until: number };

export async function shareArticle(store: Store, personId: number, share: Share, now: number): Promise<ShareResult> {
  const { to, by, name, note } = share;
  const article = await redactedCopy(share.article, accountKey(by));
  return withPersonLock(store, personId, async (db): Promise<ShareResult> => {
    const same = hashOf(
      JSON.stringify([personId, formatChannel(to), article.link, article.title, article.summary, note]),
    );
    if (await blockedUntil(db, `shared:${same}`, now)) return { kind: "repeat" };
    // The limit is keyed by account, not by person, so that `/feedkeep forget` does not reset it.
    const slot = await consumeRateLimit(db, `share:${formatChannel(by)}`, SHARES, SHARES_PERIOD_MS, now);
    if (!slot.granted) return { kind: "wait", until: slot.retryAt };
    await blockUntil(db, `shared:${same}`, now + MINUTE);

    const lead: Block[] = [{ kind: "text", text: [{ kind: "strong", text: truncate(name, 80) }, " shared this"] }];
    if (note) lead.push({ kind: "quote", text: truncate(note, MAX_NOTE) });
    // A post needs an entry. A save may have outlived its own or never had one, and a redacted copy has none.
    const entryId = article.entryId ?? (await addDetachedEntry(db, article, now));
    return { kind: "queued", queued: await queueExtraPost(db, to, { kind: "share", entryId, lead }, now) };
  });
}

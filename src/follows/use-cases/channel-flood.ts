// Change notices and test posts share a channel's queue and the platform's pace with the posts of new entries.
import { type Account, accountKey, type ChannelRef, formatChannel } from "../../chat/refs.ts";
import { PLATFORM_TRAITS } from "../../chat/traits.ts";
import type { Db } from "../../store/tables.ts";
import { consumeRateLimit } from "../../store/waits.ts";
import { hashOf } from "../../text/hash.ts";
import { MINUTE } from "../../time.ts";

export const MAX_EXTRA_POSTS = 60;
const PERIOD_MS = 10 * MINUTE;

/** Counts one change notice or test post that an account causes. False when it has caused too many. */
export async function consumeExtraPostLimit(db: Db, account: Account, now: number): Promise<boolean> {
  if (PLATFORM_TRAITS[account.platform].operatorOnly) return true;
  return (await consumeRateLimit(db, `extra-post:${hashOf(accountKey(account))}`, MAX_EXTRA_POSTS, PERIOD_MS, now))
    .granted;
}

/** True once in a period for an account and channel: the channel is then told that notices are being left out. */
export async function consumeOmissionNotice(
  db: Db,
  account: Account,
  channel: ChannelRef,
  now: number,
): Promise<boolean> {
  const key = `notices-omitted:${hashOf(`${accountKey(account)} ${formatChannel(channel)}`)}`;
  return (await consumeRateLimit(db, key, 1, PERIOD_MS, now)).granted;
}

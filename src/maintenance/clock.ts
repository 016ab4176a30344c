// Waits are stored as absolute times, so a system clock that is set back would make each of them longer by that much.

import { shiftChannelTimes } from "../channels/state.ts";
import type { Core } from "../core.ts";
import { shiftFeedTimes } from "../feeds/checks.ts";
import { shiftDigestTimes } from "../follows/change.ts";
import { shiftSaveTimes } from "../library/full-text-job.ts";
import { shiftMailTimes } from "../mail/queue.ts";
import { shiftDuplicateTimes } from "../posts/sent/duplicate-messages.ts";
import { shiftTaskTimes } from "../posts/sent/tasks.ts";
import { shiftSendingTimes } from "../posts/transitions.ts";
import type { Db } from "../store/tables.ts";
import { shiftWaitTimes } from "../store/waits.ts";
import { MINUTE, SECOND } from "../time.ts";
import { shiftVisitTimes } from "../unread/marking/compact.ts";
import { shiftSubscriptionTimes } from "../websub/subscriptions.ts";

/** Each folder that stores a time to wait for moves it back by `ms`. */
const SHIFTS: ((db: Db, ms: number, now: number) => Promise<void>)[] = [
  shiftFeedTimes,
  shiftChannelTimes,
  shiftWaitTimes,
  shiftTaskTimes,
  shiftDuplicateTimes,
  shiftSendingTimes,
  shiftMailTimes,
  shiftSaveTimes,
  shiftVisitTimes,
  shiftSubscriptionTimes,
  (db, _, now) => shiftDigestTimes(db, now),
];

/** Notices at start that the clock was set back while the bot was down: the latest check then lies in the future. */
export async function checkClock(core: Pick<Core, "store" | "log">): Promise<void> {
  const { latest } = await core.store.db
    .selectFrom("feeds")
    .select(({ fn }) => fn.max("checkedAt").as("latest"))
    .where("nextCheckAt", "is not", null)
    .executeTakeFirstOrThrow();
  const ms = (latest ?? 0) - Date.now();
  if (ms > MINUTE) await shiftStoredTimes(core, ms);
}

/** Lets every wait keep its length. If several processes do this, the waits only end early. Never rejects. */
export async function shiftStoredTimes({ store, log }: Pick<Core, "store" | "log">, ms: number): Promise<void> {
  log.warn(`The system clock was set back by ${Math.round(ms / SECOND)} s. Checks and posts go on by the new time.`);
  await store
    .write(async (db) => {
      const now = Date.now();
      for (const shift of SHIFTS) await shift(db, ms, now);
    })
    .catch((err: unknown) => log.error({ err }, "Could not move the stored times. Restart the bot to try again."));
}

// Waits are stored as moments, so a clock that is set back would make each of them longer by that much.
import { sql } from "kysely";
import type { Core } from "../core.ts";
import { dueAtFor, reschedule } from "../follows/change.ts";
import { readOptions } from "../options/options.ts";
import type { Db } from "../store/tables.ts";
import { MINUTE, SECOND } from "../time.ts";

type Needs = Pick<Core, "store" | "log">;

/** For a clock that was set back while the bot was down. The latest check shows by how much, at least. */
export async function checkClock(core: Needs): Promise<void> {
  const { latest } = await core.store.db
    .selectFrom("feeds")
    .select(({ fn }) => fn.max("checkedAt").as("latest"))
    .where("nextCheckAt", "is not", null)
    .executeTakeFirstOrThrow();
  const ms = (latest ?? 0) - Date.now();
  if (ms > MINUTE) await followClockBack(core, ms);
}

/** Lets every wait keep its length. If several processes do this, the waits only end early. Never rejects. */
export async function followClockBack({ store, log }: Needs, ms: number): Promise<void> {
  log.warn(`The system clock was set back by ${Math.round(ms / SECOND)} s. Checks and posts go on by the new time.`);
  await store
    .write((db) => shift(db, ms, Date.now()))
    .catch((err: unknown) => log.error({ err }, "Could not move the stored times. Restart the bot to try again."));
}

async function shift(db: Db, ms: number, now: number): Promise<void> {
  const earlier = (column: string) => sql<number>`${sql.ref(column)} - ${ms}`;
  await db
    .updateTable("feeds")
    .set({ nextCheckAt: earlier("nextCheckAt"), checkedAt: earlier("checkedAt") })
    .where("nextCheckAt", "is not", null)
    .execute();
  await db.updateTable("channels").set("readyAt", earlier("readyAt")).where("readyAt", ">", now).execute();
  await db.updateTable("waits").set("until", earlier("until")).execute();
  await db.updateTable("chores").set("dueAt", earlier("dueAt")).execute();
  await db.updateTable("spares").set("dueAt", earlier("dueAt")).execute();

  // A message in doubt must stay at the front of its queue, and is looked for from the time when it was sent.
  const sending = db.updateTable("posts").where("dueAt", "is not", null).where("state", "=", "sending");
  await sending.set("sentAt", earlier("sentAt")).execute();
  await sending.set({ dueAt: now }).where("dueAt", ">", now).execute();

  // A digest keeps its time of day, and waits no longer than for the next one.
  const gathering = db.selectFrom("posts").select("followId").where("dueAt", ">", now);
  const follows = await db.selectFrom("follows").selectAll().where("id", "in", gathering).execute();
  for (const { id, paused, options } of follows) {
    const dueAt = dueAtFor({ paused, options: readOptions(options) }, now) || now;
    await reschedule(db, id, dueAt, dueAt);
  }
}

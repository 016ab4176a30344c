// A control's id holds 100 characters. A button or form that needs more state keeps it in the `memos` table, and
// carries the id of that row.
import { randomBytes } from "node:crypto";
import { type Account, accountKey } from "../chat/refs.ts";
import { DAY } from "../time.ts";
import type { Db } from "./tables.ts";

export const CONTROL_STATE_MS = DAY;
/** For one account. A new state takes the place of the oldest. */
export const MAX_CONTROL_STATES = 1000;

/** Keeps `value` for `CONTROL_STATE_MS`, and returns the id for the control to carry. Its JSON keys are stored data. */
export async function saveControlState(db: Db, owner: Account, value: unknown, now: number): Promise<string> {
  const id = randomBytes(9).toString("base64url");
  await db
    .insertInto("memos")
    .values({ id, owner: accountKey(owner), json: JSON.stringify(value), expiresAt: now + CONTROL_STATE_MS })
    .execute();
  const own = db.selectFrom("memos").where("owner", "=", accountKey(owner));
  const oldestKept = own
    .select("expiresAt")
    .orderBy("expiresAt", "desc")
    .limit(1)
    .offset(MAX_CONTROL_STATES - 1);
  await db.deleteFrom("memos").where("owner", "=", accountKey(owner)).where("expiresAt", "<", oldestKept).execute();
  return id;
}

/** Null when the state has expired or belongs to another account. */
export async function loadControlState<T>(
  db: Db,
  owner: Account,
  id: string | undefined,
  now: number,
): Promise<T | null> {
  const row = await db
    .selectFrom("memos")
    .select("json")
    .where("id", "=", id ?? "")
    .where("owner", "=", accountKey(owner))
    .where("expiresAt", ">", now)
    .executeTakeFirst();
  return row ? (JSON.parse(row.json) as T) : null;
}

/** Replaces each state, of any owner, whose JSON contains `text` with what `rewrite` makes of it. */
export async function rewriteControlStates<T>(db: Db, text: string, rewrite: (value: T) => T): Promise<void> {
  for (const { id, json } of await db.selectFrom("memos").selectAll().where("json", "like", `%${text}%`).execute()) {
    const rewritten = JSON.stringify(rewrite(JSON.parse(json) as T));
    await db.updateTable("memos").set({ json: rewritten }).where("id", "=", id).execute();
  }
}

export async function deleteControlStates(db: Db, owner: Account): Promise<void> {
  await db.deleteFrom("memos").where("owner", "=", accountKey(owner)).execute();
}

export async function pruneControlStates(db: Db, now: number): Promise<void> {
  await db.deleteFrom("memos").where("expiresAt", "<", now).execute();
}

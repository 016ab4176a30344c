import { randomBytes } from "node:crypto";
import type { Account } from "../chat/refs.ts";
import { DAY } from "../time.ts";
import type { Db } from "./tables.ts";

const ownerOf = ({ platform, server, id }: Account): string => `${platform}:${server}:${id}`;

/** Keeps `value` for a day, and gives a short id for a control to carry. */
export async function saveControlState(db: Db, owner: Account, value: unknown, now: number): Promise<string> {
  const id = randomBytes(9).toString("base64url");
  await db
    .insertInto("memos")
    .values({ id, owner: ownerOf(owner), json: JSON.stringify(value), expiresAt: now + DAY })
    .execute();
  return id;
}

export async function deleteControlStates(db: Db, owner: Account): Promise<void> {
  await db.deleteFrom("memos").where("owner", "=", ownerOf(owner)).execute();
}

export async function loadControlState<T>(
  db: Db,
  owner: Account,
  id: string | undefined,
  now: number,
): Promise<T | null> {
  const memo = await db
    .selectFrom("memos")
    .select("json")
    .where("id", "=", id ?? "")
    .where("owner", "=", ownerOf(owner))
    .where("expiresAt", ">", now)
    .executeTakeFirst();
  return memo ? (JSON.parse(memo.json) as T) : null;
}

import type { Account, ChannelRef } from "../chat/refs.ts";
import type { Engine, Store } from "../store/store.ts";
import type { Db } from "../store/tables.ts";

/** Stands for someone who has kept nothing yet. It names no row, so their library reads as empty. */
const NOBODY = 0;

/** One person's library, inside a transaction. */
export interface Library {
  db: Db;
  engine: Engine;
  personId: number;
}

/** Looking stores nothing about anyone. */
export async function findPerson(db: Db, { platform, server, id }: Account): Promise<number> {
  const account = await db
    .selectFrom("accounts")
    .select("personId")
    .where("platform", "=", platform)
    .where("server", "=", server)
    .where("ref", "=", id)
    .executeTakeFirst();
  return account?.personId ?? NOBODY;
}

/** Call it inside a transaction. */
export async function ensurePerson(db: Db, account: Account, now: number): Promise<number> {
  const known = await findPerson(db, account);
  if (known !== NOBODY) return known;
  const { id } = await db.insertInto("people").values({ createdAt: now }).returning("id").executeTakeFirstOrThrow();
  const { personId } = await db
    .insertInto("accounts")
    .values({ platform: account.platform, server: account.server, ref: account.id, personId: id })
    .onConflict((conflict) => conflict.columns(["platform", "server", "ref"]).doUpdateSet({ ref: account.id }))
    .returning("personId")
    .executeTakeFirstOrThrow();
  // Another process was first.
  if (personId !== id) await db.deleteFrom("people").where("id", "=", id).execute();
  return personId;
}

export function accountsOf(db: Db, personId: number): Promise<Account[]> {
  return db
    .selectFrom("accounts")
    .select(["platform", "server", "ref as id"])
    .where("personId", "=", personId)
    .orderBy("platform")
    .execute();
}

/** Changes to one library take turns, so a double click finds the first click's work. SQLite sees to that itself. */
export async function openLibrary(db: Db, engine: Engine, personId: number): Promise<Library> {
  if (engine === "postgres")
    await db.selectFrom("people").select("id").where("id", "=", personId).forUpdate().execute();
  return { db, engine, personId };
}

export function changeLibrary<T>(store: Store, personId: number, work: (library: Library) => Promise<T>): Promise<T> {
  return store.write(async (db) => work(await openLibrary(db, store.engine, personId)));
}

/** Holds the feeds that a person follows for themselves on the web. */
export function ownChannel(personId: number): ChannelRef {
  return { platform: "web", server: "", id: String(personId) };
}

import type { Account, ChannelRef } from "../chat/refs.ts";
import type { Engine, Store } from "../store/store.ts";
import type { Db } from "../store/tables.ts";

/** The `personId` of an account that is not stored. No row has it, so every query for that person finds nothing. */
const NOBODY = 0;

/** The id of the person behind an account, or `NOBODY`. Stores nothing. */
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

/** The id of the person behind an account, who is created if need be. Call it inside a transaction. */
export async function ensurePerson(db: Db, account: Account, now: number): Promise<number> {
  const known = await findPerson(db, account);
  if (known !== NOBODY) return known;
  const id = await createPerson(db, now);
  const personId = await addAccount(db, id, account);
  // Another process stored the account first, so the row just added to `people` is not needed.
  if (personId !== id) await deletePerson(db, id);
  return personId;
}

export async function createPerson(db: Db, now: number): Promise<number> {
  const { id } = await db.insertInto("people").values({ createdAt: now }).returning("id").executeTakeFirstOrThrow();
  return id;
}

/** Gives the account to the person `id`, unless someone has it already. Returns the id of whoever has it now. */
export async function addAccount(db: Db, id: number, account: Account): Promise<number> {
  const { personId } = await db
    .insertInto("accounts")
    .values({ platform: account.platform, server: account.server, ref: account.id, personId: id })
    .onConflict((conflict) => conflict.columns(["platform", "server", "ref"]).doUpdateSet({ ref: account.id }))
    .returning("personId")
    .executeTakeFirstOrThrow();
  return personId;
}

/** Takes an account from a person, with the record of the servers in which it asked for the reader. */
export async function removeAccount(db: Db, personId: number, { platform, server, id }: Account): Promise<void> {
  // A person has one account on Discord, whose `server` is empty, and one in each Slack workspace.
  const visits = db.deleteFrom("visits").where("personId", "=", personId).where("platform", "=", platform);
  await (server ? visits.where("server", "=", server) : visits).execute();
  await db
    .deleteFrom("accounts")
    .where("personId", "=", personId)
    .where("platform", "=", platform)
    .where("server", "=", server)
    .where("ref", "=", id)
    .execute();
}

export function accountsOf(db: Db, personId: number): Promise<Account[]> {
  return db
    .selectFrom("accounts")
    .select(["platform", "server", "ref as id"])
    .where("personId", "=", personId)
    .orderBy("platform")
    .execute();
}

/** Without the account under which the operator let the person in from the command line. */
export async function chatAccountsOf(db: Db, personId: number): Promise<Account[]> {
  return (await accountsOf(db, personId)).filter(({ platform }) => platform !== "web");
}

/** Like `ensurePerson`, but opens a transaction of its own, and only for an account that is new. */
export async function registerPerson(store: Store, account: Account, now: number): Promise<number> {
  const known = await findPerson(store.db, account);
  return known === NOBODY ? store.write((db) => ensurePerson(db, account, now)) : known;
}

/**
 * Locks the person's row until the transaction ends, so that the second request of a double click sees what the first
 * wrote. SQLite has one writer at a time and needs no lock.
 */
export async function lockPerson(db: Db, engine: Engine, personId: number): Promise<void> {
  if (engine === "postgres")
    await db.selectFrom("people").select("id").where("id", "=", personId).forUpdate().execute();
}

/** Runs `work` in a transaction that holds the person's lock. */
export function withPersonLock<T>(store: Store, personId: number, work: (db: Db) => Promise<T>): Promise<T> {
  return store.write(async (db) => {
    await lockPerson(db, store.engine, personId);
    return work(db);
  });
}

/** The database deletes with them every row that has their `personId`. */
export async function deletePerson(db: Db, personId: number): Promise<void> {
  await db.deleteFrom("people").where("id", "=", personId).execute();
}

/** The pseudo-channel that holds the feeds which a person follows for themselves in the web reader. */
export function ownChannel(personId: number): ChannelRef {
  return { platform: "web", server: "", id: String(personId) };
}

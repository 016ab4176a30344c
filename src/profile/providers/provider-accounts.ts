import type { Account } from "../../chat/refs.ts";
import { createPerson, deletePerson, ensurePerson, findPerson } from "../../people/people.ts";
import type { Db } from "../../store/tables.ts";

/** A person at Google, Facebook or an OpenID provider. Only `issuer` and `subject` identify them. */
export interface ProviderAccount {
  issuer: string;
  subject: string;
  name: string;
}

/** Who a provider says that a visitor is. It never has an e-mail address, since those change hands. */
export type Credential =
  | { kind: "provider"; providerAccount: ProviderAccount }
  /** `servers` are those that Discord lists for the account, which the bot may not be in. */
  | { kind: "chat"; account: Account; servers?: string[] };

/** The id of the person who has the credential, if anyone does. */
export async function findOwner(db: Db, credential: Credential): Promise<number | null> {
  if (credential.kind === "chat") return (await findPerson(db, credential.account)) || null;
  const row = await db
    .selectFrom("providerAccounts")
    .select("personId")
    .where("issuer", "=", credential.providerAccount.issuer)
    .where("subject", "=", credential.providerAccount.subject)
    .executeTakeFirst();
  return row?.personId ?? null;
}

/** Makes a person for a credential, unless another request has just done so. Call it inside a transaction. */
export async function createOwner(db: Db, credential: Credential, now: number): Promise<number> {
  if (credential.kind === "chat") return ensurePerson(db, credential.account, now);
  const created = await createPerson(db, now);
  const owner = await addProviderAccount(db, created, credential.providerAccount, now);
  if (owner !== created) await deletePerson(db, created);
  return owner;
}

/** Gives the provider account to the person, unless someone has it already. Returns the id of whoever has it now. */
export async function addProviderAccount(
  db: Db,
  personId: number,
  providerAccount: ProviderAccount,
  now: number,
): Promise<number> {
  const row = await db
    .insertInto("providerAccounts")
    .values({ ...providerAccount, personId, createdAt: now })
    .onConflict((conflict) => conflict.columns(["issuer", "subject"]).doUpdateSet({ name: providerAccount.name }))
    .returning("personId")
    .executeTakeFirstOrThrow();
  return row.personId;
}

export function providerAccountsOf(db: Db, personId: number): Promise<(ProviderAccount & { createdAt: number })[]> {
  return db
    .selectFrom("providerAccounts")
    .select(["issuer", "subject", "name", "createdAt"])
    .where("personId", "=", personId)
    .orderBy("createdAt")
    .execute();
}

export async function deleteProviderAccount(db: Db, { issuer, subject }: ProviderAccount): Promise<void> {
  await db.deleteFrom("providerAccounts").where("issuer", "=", issuer).where("subject", "=", subject).execute();
}

export async function reassignProviderAccounts(db: Db, fromPersonId: number, toPersonId: number): Promise<void> {
  await db.updateTable("providerAccounts").set({ personId: toPersonId }).where("personId", "=", fromPersonId).execute();
}

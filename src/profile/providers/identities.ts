import type { Account } from "../../chat/refs.ts";
import { createPerson, deletePerson, ensurePerson, findPerson } from "../../people/people.ts";
import type { Db } from "../../store/tables.ts";

/** A person at Google, Facebook or an OpenID provider. Only `issuer` and `subject` identify them. */
export interface Identity {
  issuer: string;
  subject: string;
  name: string;
}

/** Who a provider says that a visitor is. It never has an e-mail address, since those change hands. */
export type Credential = { kind: "identity"; identity: Identity } | { kind: "account"; account: Account };

/** The id of the person who has the credential, if anyone does. */
export async function findOwner(db: Db, credential: Credential): Promise<number | null> {
  if (credential.kind === "account") return (await findPerson(db, credential.account)) || null;
  const row = await db
    .selectFrom("identities")
    .select("personId")
    .where("issuer", "=", credential.identity.issuer)
    .where("subject", "=", credential.identity.subject)
    .executeTakeFirst();
  return row?.personId ?? null;
}

/** Makes a person for a credential, unless another request has just done so. Call it inside a transaction. */
export async function createOwner(db: Db, credential: Credential, now: number): Promise<number> {
  if (credential.kind === "account") return ensurePerson(db, credential.account, now);
  const created = await createPerson(db, now);
  const owner = await addIdentity(db, created, credential.identity, now);
  if (owner !== created) await deletePerson(db, created);
  return owner;
}

/** Gives the identity to the person, unless someone has it already. Returns the id of whoever has it now. */
export async function addIdentity(db: Db, personId: number, identity: Identity, now: number): Promise<number> {
  const row = await db
    .insertInto("identities")
    .values({ ...identity, personId, createdAt: now })
    .onConflict((conflict) => conflict.columns(["issuer", "subject"]).doUpdateSet({ name: identity.name }))
    .returning("personId")
    .executeTakeFirstOrThrow();
  return row.personId;
}

export function identitiesOf(db: Db, personId: number): Promise<(Identity & { createdAt: number })[]> {
  return db
    .selectFrom("identities")
    .select(["issuer", "subject", "name", "createdAt"])
    .where("personId", "=", personId)
    .orderBy("createdAt")
    .execute();
}

export async function deleteIdentity(db: Db, { issuer, subject }: Identity): Promise<void> {
  await db.deleteFrom("identities").where("issuer", "=", issuer).where("subject", "=", subject).execute();
}

export async function reassignIdentities(db: Db, fromPersonId: number, toPersonId: number): Promise<void> {
  await db.updateTable("identities").set({ personId: toPersonId }).where("personId", "=", fromPersonId).execute();
}

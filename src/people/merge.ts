import type { Db } from "../store/tables.ts";

/**
 * Gives the accounts and visits of one person to another, and deletes the first. Their mail settings move too, unless
 * the other has an address. Call it last in a merge: rows that still have `fromId` are deleted with that person.
 */
export async function mergePersonInto(db: Db, fromId: number, toId: number): Promise<void> {
  await db.updateTable("accounts").set({ personId: toId }).where("personId", "=", fromId).execute();
  for (const visit of await db.selectFrom("visits").selectAll().where("personId", "=", fromId).execute()) {
    await db
      .insertInto("visits")
      .values({ ...visit, personId: toId })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  }
  const mailSettings = await db
    .deleteFrom("people")
    .where("id", "=", fromId)
    .returning(["email", "weeklyAt"])
    .executeTakeFirstOrThrow();
  await db.updateTable("people").set(mailSettings).where("id", "=", toId).where("email", "is", null).execute();
}

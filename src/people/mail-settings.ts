import type { Db } from "../store/tables.ts";

export interface MailSettings {
  email: string | null;
  /** When the next weekly mail is due, if they want one. */
  weeklyAt: number | null;
}

export async function mailSettingsOf(db: Db, personId: number): Promise<MailSettings> {
  const person = await db
    .selectFrom("people")
    .select(["email", "weeklyAt"])
    .where("id", "=", personId)
    .executeTakeFirst();
  return person ?? { email: null, weeklyAt: null };
}

/** `email` must have been verified. */
export async function setEmail(db: Db, personId: number, email: string): Promise<void> {
  await db.updateTable("people").set({ email }).where("id", "=", personId).execute();
}

export async function clearMailSettings(db: Db, personId: number): Promise<void> {
  await db.updateTable("people").set({ email: null, weeklyAt: null }).where("id", "=", personId).execute();
}

/** Null turns the weekly mail off. */
export async function scheduleWeeklyMail(db: Db, personId: number, weeklyAt: number | null): Promise<void> {
  await db.updateTable("people").set({ weeklyAt }).where("id", "=", personId).execute();
}

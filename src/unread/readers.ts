import type { Store } from "../store/store.ts";
import type { Db } from "../store/tables.ts";

/** Whether scrolling past an entry, or opening it, marks it as read for this person. */
export async function marksAutomatically(db: Db, personId: number): Promise<boolean> {
  const reader = db.selectFrom("readers").select("marksByHand").where("personId", "=", personId);
  return !(await reader.executeTakeFirst())?.marksByHand;
}

export async function setAutomaticMarking(store: Store, personId: number, on: boolean): Promise<void> {
  const marksByHand = on ? 0 : 1;
  await store.write((db) => db.updateTable("readers").set({ marksByHand }).where("personId", "=", personId).execute());
}

/** Whether the person's streams are lists of headlines, as opposed to whole articles. */
export async function showsHeadlines(db: Db, personId: number): Promise<boolean> {
  const reader = db.selectFrom("readers").select("headlines").where("personId", "=", personId);
  return (await reader.executeTakeFirst())?.headlines === 1;
}

export async function setShowsHeadlines(store: Store, personId: number, on: boolean): Promise<void> {
  const headlines = on ? 1 : 0;
  await store.write((db) => db.updateTable("readers").set({ headlines }).where("personId", "=", personId).execute());
}

/** Call it when watermarks move for another reason than "Mark all as read", whose Undo would then not be exact. */
export async function dropUndo(db: Db, personId: number): Promise<void> {
  await db.updateTable("readers").set({ undo: null, undoAt: null }).where("personId", "=", personId).execute();
}

// An entry's web page is asked for its picture once, by whichever process first sets `entries.pageAskedAt`.
import type { Picture } from "../../chat/picture.ts";
import type { Db } from "../../store/tables.ts";

/** Returns the ids of the entries whose pages the caller is to fetch. */
export async function claimPageRequests(db: Db, entryIds: number[], now: number): Promise<number[]> {
  const claimed: number[] = [];
  // In the order of their ids, so that two channels' transactions cannot deadlock.
  for (const id of entryIds.toSorted((a, b) => a - b)) {
    const unasked = db.updateTable("entries").where("id", "=", id).where("pageAskedAt", "is", null);
    if (await unasked.set({ pageAskedAt: now }).returning("id").executeTakeFirst()) claimed.push(id);
  }
  return claimed;
}

export async function storePagePicture(db: Db, entryId: number, picture: Picture | null): Promise<void> {
  const pagePictures = JSON.stringify(picture ? [picture] : []);
  await db.updateTable("entries").set({ pagePictures }).where("id", "=", entryId).execute();
}

import type { Article } from "../../articles/article.ts";
import { redactedCopy } from "../../articles/formats.ts";
import type { Store } from "../../store/store.ts";
import type { Db } from "../../store/tables.ts";
import { newToken } from "../../text/token.ts";
import { changeLibrary } from "../library.ts";
import type { SaveServices } from "../quota.ts";
import { getSave, type Save, saveArticle, withText } from "../saves.ts";

/** Saves the article first if `save` is null. A save has one link at most, and a revoked token is never used again. */
export function createPublicLink(
  { store, settings }: SaveServices,
  personId: number,
  { article, save }: { article: Article; save: Save | null },
  now: number,
): Promise<void> {
  return changeLibrary(store, personId, async (library) => {
    const { id: saveId } = save ?? (await saveArticle(library, article, "choice", settings, now));
    // Set `kept`, so that removing the reaction that made the save does not delete it and its public link.
    await library.db.updateTable("saves").set({ kept: 1 }).where("id", "=", saveId).execute();
    await library.db
      .insertInto("publicLinks")
      .values({ saveId, token: newToken() })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  });
}

/** The caller has made sure that the save is the person's own. */
export async function revokePublicLink(store: Store, saveId: number): Promise<void> {
  await store.write((db) => db.deleteFrom("publicLinks").where("saveId", "=", saveId).execute());
}

export async function publicTokenOf(db: Db, saveId: number): Promise<string | null> {
  const link = await db.selectFrom("publicLinks").select("token").where("saveId", "=", saveId).executeTakeFirst();
  return link?.token ?? null;
}

/** The article alone, with nothing about whoever shared it. */
export async function publicArticle(db: Db, token: string, requester: string): Promise<Article | null> {
  const link = await db
    .selectFrom("publicLinks")
    .innerJoin("saves", "saves.id", "publicLinks.saveId")
    .select(["saveId", "personId"])
    .where("token", "=", token)
    .executeTakeFirst();
  const save = link && (await getSave(db, link.personId, link.saveId));
  return save ? redactedCopy(await withText(db, save), requester) : null;
}

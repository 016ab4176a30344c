import type { Article } from "../articles/article.ts";
import { redactSecrets } from "../articles/redact.ts";
import { newToken } from "../profile/sign-ins.ts";
import type { Db } from "../store/tables.ts";
import { getSave, withText } from "./saves.ts";

/** A save has one link at most. Once revoked, that link never comes back. */
export async function createPublicLink(db: Db, saveId: number): Promise<void> {
  // Or the link would go with the reaction that made the save.
  await db.updateTable("saves").set({ kept: 1 }).where("id", "=", saveId).execute();
  await db
    .insertInto("publicLinks")
    .values({ saveId, token: newToken() })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}

export async function revokePublicLink(db: Db, saveId: number): Promise<void> {
  await db.deleteFrom("publicLinks").where("saveId", "=", saveId).execute();
}

export async function publicTokenOf(db: Db, saveId: number): Promise<string | null> {
  const link = await db.selectFrom("publicLinks").select("token").where("saveId", "=", saveId).executeTakeFirst();
  return link?.token ?? null;
}

/** The article alone, with nothing about whoever shared it. */
export async function publicArticle(db: Db, token: string): Promise<Article | null> {
  const link = await db
    .selectFrom("publicLinks")
    .innerJoin("saves", "saves.id", "publicLinks.saveId")
    .select(["saveId", "personId"])
    .where("token", "=", token)
    .executeTakeFirst();
  const save = link && (await getSave(db, link.personId, link.saveId));
  return save ? redactSecrets(db, await withText(db, save)) : null;
}

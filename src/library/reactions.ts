import type { Article } from "../articles/article.ts";
import type { Library } from "../people/people.ts";
import { saveArticle } from "./saves.ts";

/** `mark` tells this reaction from the person's others. */
export async function addReaction(library: Library, article: Article, mark: string, now: number): Promise<void> {
  const { id: saveId } = await saveArticle(library, article, "reaction", now);
  await library.db
    .insertInto("reactions")
    .values({ saveId, mark })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}

/** A save that only reactions made, and that was never tagged, goes with the last of them. */
export async function removeReaction({ db, personId }: Library, mark: string): Promise<void> {
  const taken = await db.deleteFrom("reactions").where("mark", "=", mark).returning("saveId").execute();
  for (const { saveId } of taken) {
    await db
      .deleteFrom("saves")
      .where("id", "=", saveId)
      .where("personId", "=", personId)
      .where("kept", "=", 0)
      .where(({ not, exists }) => not(exists(db.selectFrom("reactions").select("mark").where("saveId", "=", saveId))))
      .execute();
  }
}

import type { Article } from "../articles/article.ts";
import { ensurePerson, findPerson } from "../people/people.ts";
import { dropHeldReaction, type Reaction } from "../posts/sent/held-reactions.ts";
import type { Store } from "../store/store.ts";
import { consumeRateLimit } from "../store/waits.ts";
import { hashOf } from "../text/hash.ts";
import { MINUTE } from "../time.ts";
import { type Library, openLibrary } from "./library.ts";
import { readPost } from "./posted-article.ts";
import type { LibraryLimits, SaveServices } from "./quota.ts";
import { saveArticle } from "./saves.ts";

const HINTS_PER_MINUTE = 5;

/** Saves a post's article for whoever reacted to it, or undoes that when the reaction was removed. */
export function applyReaction(
  { store, settings }: SaveServices,
  reaction: Reaction,
  postId: number,
  now: number,
  { wasHeld = false } = {},
): Promise<void> {
  const { account, emoji, added } = reaction;
  const mark = `${postId}:${account.id}:${emoji}`;
  // Nothing is awaited before the transaction, so a reaction and its quick removal are applied in that order.
  return store.write(async (db) => {
    const isHeld = await dropHeldReaction(db, reaction);
    // It was taken back since it was read from `heldReactions`.
    if (wasHeld && !isHeld) return;
    if (!added) return removeReaction(await openLibrary(db, store.engine, await findPerson(db, account)), mark);
    const post = await readPost(db, account, postId);
    if (!post) return;
    const library = await openLibrary(db, store.engine, await ensurePerson(db, account, now));
    await addReaction(library, post.article, mark, settings, now);
  });
}

/** A reaction that saves nothing gets a hint. In a minute a person gets one for each message, and a few in all. */
export async function consumeHintLimit(
  store: Store,
  { account, channel, messageId }: Reaction,
  now: number,
): Promise<boolean> {
  const key = `hint:${hashOf(`${account.id}:${channel.id}:${messageId}`)}`;
  return store.write(
    async (db) =>
      (await consumeRateLimit(db, key, 1, MINUTE, now)).granted &&
      (await consumeRateLimit(db, `hints:${hashOf(account.id)}`, HINTS_PER_MINUTE, MINUTE, now)).granted,
  );
}

/** `mark` identifies the reaction by its post, account and emoji. */
export async function addReaction(
  library: Library,
  article: Article,
  mark: string,
  limits: LibraryLimits,
  now: number,
): Promise<void> {
  const { id: saveId } = await saveArticle(library, article, "reaction", limits, now);
  await library.db
    .insertInto("reactions")
    .values({ saveId, mark })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}

/** Also deletes the save, if this was its last reaction and `kept` is not set. */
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

import type { Article } from "../articles/article.ts";
import type { Store } from "../store/store.ts";
import { changeLibrary } from "./library.ts";
import { getSave, type Save, saveArticle } from "./saves.ts";
import { MAX_TAGS, parseTags } from "./tag-names.ts";
import { setTags } from "./tags.ts";

/**
 * Gives an article the tags that were typed, and saves it first if `save` is null. When a tag is too long or there are
 * too many, `problem` says so, and the old tags stay beside as many of the valid new ones as fit. The `save` in the
 * result is null if it was removed meanwhile.
 */
export function tagArticle(
  store: Store,
  personId: number,
  { article, save }: { article: Article; save: Save | null },
  typed: string,
  now: number,
): Promise<{ save: Save | null; problem: string | null }> {
  const { tags, problem } = parseTags(typed);
  const old = problem ? (save?.tags ?? []) : [];
  return changeLibrary(store, personId, async (library) => {
    const { id } = save ?? (await saveArticle(library, article, "choice", now));
    await setTags(library, id, [...new Set([...old, ...tags])].slice(0, Math.max(MAX_TAGS, old.length)));
    return { save: await getSave(library.db, personId, id), problem };
  });
}

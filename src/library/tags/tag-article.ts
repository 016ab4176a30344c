import type { Article } from "../../articles/article.ts";
import { changeLibrary, type Library } from "../library.ts";
import type { SaveServices } from "../quota.ts";
import { getSave, type Save, saveArticle } from "../saves.ts";
import { MAX_TAGS, MAX_TAGS_IN_LIBRARY, parseTags, tagKey } from "./names.ts";
import { setTags } from "./tags.ts";

const TOO_MANY = `A library can have at most ${MAX_TAGS_IN_LIBRARY.toLocaleString("en-US")} different tags. Delete some first.`;

/**
 * Gives an article the tags that were typed, and saves it first if `save` is null. When a tag is too long or there are
 * too many, `problem` says so, and the old tags stay beside as many of the valid new ones as fit. The `save` in the
 * result is null if it was removed meanwhile.
 */
export function tagArticle(
  { store, settings }: SaveServices,
  personId: number,
  { article, save }: { article: Article; save: Save | null },
  typed: string,
  now: number,
): Promise<{ save: Save | null; problem: string | null }> {
  const parsed = parseTags(typed);
  return changeLibrary(store, personId, async (library) => {
    const tags = await tagsThatFit(library, parsed.tags);
    const problem = parsed.problem ?? (tags.length < parsed.tags.length ? TOO_MANY : null);
    const old = problem ? (save?.tags ?? []) : [];
    const { id } = save ?? (await saveArticle(library, article, "choice", settings, now));
    await setTags(library, id, [...new Set([...old, ...tags])].slice(0, Math.max(MAX_TAGS, old.length)));
    return { save: await getSave(library.db, personId, id), problem };
  });
}

/** Those of `names` that the library has already, and as many new ones as it has room for. */
async function tagsThatFit({ db, personId }: Library, names: string[]): Promise<string[]> {
  const keys = await db.selectFrom("tags").select("key").distinct().where("personId", "=", personId).execute();
  const used = new Set(keys.map(({ key }) => key));
  let room = MAX_TAGS_IN_LIBRARY - used.size;
  return names.filter((name) => used.has(tagKey(name)) || room-- > 0);
}

import type { Article } from "../../../src/articles/article.ts";
import type { Caller } from "../../../src/chat/bot.ts";
import { rowId } from "../../../src/chat/control-id.ts";
import { openPost } from "../../../src/library/posted-article.ts";
import { findSaveOf, getSave, type Save, withText } from "../../../src/library/saves.ts";
import { findPerson } from "../../../src/people/people.ts";
import type { Db } from "../../../src/store/tables.ts";
import { Refusal } from "../../command.ts";

/** One message for a post that is gone and for one that the caller may not see, so that a forged id reveals nothing. */
const NO_POST = "I can't find that post here. It may be too old, or belong to a channel that you can't see.";
export const NO_SAVE = "That save is not in your library. It may have been removed.";

/** What a button acts upon: a post, named by its id, or a save, named by `s` and its id. */
export interface ButtonTarget {
  ref: string;
  personId: number;
  article: Article;
  /** The caller's copy, if they have one. */
  save: Save | null;
}

export function saveRef(saveId: number): string {
  return `s${saveId}`;
}

export async function findTarget(db: Db, caller: Caller, ref = ""): Promise<ButtonTarget> {
  const personId = await findPerson(db, caller.account);
  if (ref.startsWith("s")) {
    const save = await getSave(db, personId, rowId(ref.slice(1)));
    if (!save) throw new Refusal(NO_SAVE);
    return { ref: saveRef(save.id), personId, article: await withText(db, save), save };
  }
  const article = await openPost(db, caller, rowId(ref));
  if (!article) throw new Refusal(NO_POST);
  return { ref: String(rowId(ref)), personId, article, save: await findSaveOf(db, personId, article) };
}

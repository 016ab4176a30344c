import type { Card } from "../../chat/message.ts";
import { startOfBody } from "../../feeds/entries/entries.ts";
import { entryText } from "../../prose/entry-text.ts";
import type { Excerpt } from "../../prose/excerpt.ts";
import type { Db } from "../../store/tables.ts";

/** The text of a card's entry. Null when it has none, or its row in `bodies` has been pruned. */
export async function loadBody(db: Db, entryId: number, { title, url }: Card): Promise<Excerpt | null> {
  const stored = await startOfBody(db, entryId);
  const text = stored && (await entryText({ ...stored, link: url, title }));
  return text?.blocks.length ? text : null;
}

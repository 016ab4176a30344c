// A revision is a change to an entry's text that leaves its title and summary as they were. Only a follow that shows
// the whole text has a message to edit for it.
import { showsWholeText } from "../../options/template.ts";
import { entryText } from "../../prose/entry-text.ts";
import { textOfBlocks } from "../../prose/spans.ts";
import type { Db } from "../../store/tables.ts";
import { startOfBody } from "../entries/entries.ts";
import type { ChangedEntry } from "../entries/plan.ts";
import { withoutVolatile } from "./sentences.ts";

/** One check compares the texts of this many entries, since it does so inside its transaction. */
const MAX_COMPARED = 20;

/**
 * The changes that alter what a post shows of the whole text, each with the follows that show it. Call it
 * before the changes are stored.
 */
export async function findRevisions(
  db: Db,
  feedId: number,
  changes: readonly ChangedEntry[],
): Promise<Map<ChangedEntry, number[]>> {
  const revisions = new Map<ChangedEntry, number[]>();
  const candidates = changes.filter(
    ({ known, identity, entry, corrected }) => !corrected && entry.html && identity.body !== known.identity.body,
  );
  if (candidates.length === 0) return revisions;
  const follows = await db.selectFrom("follows").select(["id", "options"]).where("feedId", "=", feedId).execute();
  const followIds = follows.filter(({ options }) => showsWholeText(JSON.parse(options))).map(({ id }) => id);
  if (followIds.length === 0) return revisions;
  for (const change of candidates.slice(-MAX_COMPARED)) {
    const { known, entry } = change;
    const stored = await startOfBody(db, known.id);
    const shown = async ({ html, base }: { html: string; base: string | null }): Promise<string> => {
      const { blocks, isCut } = await entryText({ html, base, link: entry.link, title: entry.title });
      return `${isCut} ${withoutVolatile(textOfBlocks(blocks))}`;
    };
    if (stored && (await shown(stored)) !== (await shown(entry))) revisions.set(change, followIds);
  }
  return revisions;
}

// A revision is a change to an entry's text that leaves its title and summary as they were. Only a follow that shows
// the whole text has a message to edit for it.
import { showsWholeText } from "../../options/template.ts";
import { entryText } from "../../prose/entry-text.ts";
import { textOfBlocks } from "../../prose/spans.ts";
import type { Db } from "../../store/tables.ts";
import { startOfBody } from "./entries.ts";
import { withoutCounts } from "./identity.ts";
import type { ChangedEntry } from "./plan.ts";

/** One check compares the texts of this many entries, since it does so inside its transaction. */
const MAX_COMPARED = 20;
/** What a site writes anew for each request: a time to the second, an age, the time of writing, a long number. */
const STAMPS = new RegExp(
  [
    String.raw`(?:\d{4}-\d\d-\d\d[T ]|(?:\w{3}, )?\d\d? \w{3} \d{4} )?\d\d?:\d\d:\d\d(?:\.\d+)?(?: ?[ap]m)?`,
    String.raw`\b(?:\d{1,3}|an?) (?:second|sec|minute|min|hour|day|week|month|year)s? ago\b`,
    String.raw`\b(?:generated|rendered|cached|fetched|retrieved|last (?:updated|checked|modified))(?::| at| on| in)? [^\n]{0,20}\d(?:[^\n.]|\.\d){0,40}`,
    String.raw`\b(?:views|likes|votes|replies|downloads|reads|shares): ?[\d,.]+|\b\d[\d,.]{0,9} (?:downloads?|reads?|shares?)\b`,
    String.raw`\b\d{10,}\b`,
  ].join("|"),
  "gi",
);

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
      return `${isCut} ${withoutCounts(textOfBlocks(blocks)).replace(STAMPS, "#")}`;
    };
    if (stored && (await shown(stored)) !== (await shown(entry))) revisions.set(change, followIds);
  }
  return revisions;
}

import { setImmediate } from "node:timers/promises";
import { articleKeyOf, parseIdentity } from "../../feeds/entries/identity.ts";
import { judge } from "../../options/filter/judge.ts";
import { listsOf, rulesOf, type Verdict } from "../../options/filter/rules.ts";
import type { FollowOptions } from "../../options/options.ts";
import type { Db } from "../../store/tables.ts";
import { titleOf } from "../../text/title.ts";
import { SECOND } from "../../time.ts";
import { loadFilterInputs } from "./filter-inputs.ts";

/** How many of a feed's entries are tried at most, and for how long. */
export const PREVIEW_SIZE = 500;
const PREVIEW_MS = 1.5 * SECOND;
const PAGE = 25;

export interface PreviewedEntry extends Verdict {
  entryId: number;
  article: string | null;
  headline: string;
}

export interface Preview {
  entries: PreviewedEntry[];
  /** Whether time ran out before all entries were tried. */
  timedOut: boolean;
}

/** What these options make of the entries that a feed lists now, newest first. Run no filter list in a transaction. */
export async function previewFilter(
  db: Db,
  feedId: number,
  options: FollowOptions,
  { untilOnePasses = false, ms = PREVIEW_MS } = {},
): Promise<Preview> {
  const rules = rulesOf(options);
  const signal = listsOf(rules).length > 0 ? AbortSignal.timeout(ms) : undefined;
  const entries: PreviewedEntry[] = [];
  const listed = await db
    .selectFrom("entries")
    .select(["id", "identity", "title", "link", "summary"])
    .where("feedId", "=", feedId)
    .where("goneAt", "is", null)
    .orderBy("sortAt", "desc")
    .orderBy("id", "desc")
    .limit(PREVIEW_SIZE)
    .execute();
  while (entries.length < listed.length) {
    // Pages start small and double, so that little is judged beyond the first entry that passes.
    const rows = listed.slice(entries.length, entries.length + Math.min(entries.length + 1, PAGE));
    const ids = rows.map(({ id }) => id);
    const verdicts = await judge({ feedId, rules }, await loadFilterInputs(db, ids), signal);
    for (const [index, row] of rows.entries()) {
      const verdict = verdicts[index];
      if (!verdict) return { entries, timedOut: true };
      const article = articleKeyOf(parseIdentity(row.identity ?? ""), row.link);
      entries.push({ entryId: row.id, article, headline: titleOf(row), ...verdict });
      if (untilOnePasses && verdict.passes) return { entries, timedOut: false };
    }
    await setImmediate();
  }
  return { entries, timedOut: false };
}

export async function newestPassing(
  db: Db,
  feedId: number,
  { mentionFor: _, ...options }: FollowOptions,
  ms = PREVIEW_MS,
): Promise<{ entry: Pick<PreviewedEntry, "entryId" | "article"> | null; timedOut: boolean }> {
  const { entries, timedOut } = await previewFilter(db, feedId, options, { untilOnePasses: true, ms });
  const last = entries.at(-1);
  return { entry: last?.passes ? { entryId: last.entryId, article: last.article } : null, timedOut };
}

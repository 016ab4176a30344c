import { setTimeout } from "node:timers/promises";
import type { PreparedDocument } from "../../feeds/entries/record.ts";
import { filterInputOf } from "../../options/filter/input.ts";
import { isCostly, judgeOnEventLoop } from "../../options/filter/judge.ts";
import { rulesKey, rulesOf, type Verdict, weightOf } from "../../options/filter/rules.ts";
import type { Entry } from "../../sources/feed.ts";
import type { Db } from "../../store/tables.ts";
import { activeFollows } from "../follows.ts";

/** How long all filters of a feed together may hold up its check, and with it the posts of every channel. */
const MAX_DELAY_MS = 250;
/** More than one turn on the event loop can judge. */
const ENTRIES_PER_TURN = 2000;

/**
 * Adds to a document the verdicts that its follows' filters reach quickly, before the transaction that stores it. Where
 * a verdict is missing, also because a follow was added or changed in between, the post is left to `filterJob`.
 */
export async function filterAhead(db: Db, feedId: number, document: PreparedDocument): Promise<PreparedDocument> {
  const entries = document.items.flatMap((item) => ("entry" in item ? item.entry : []));
  if (entries.length === 0) return document;
  const all = (await activeFollows(db, feedId, {})).map(({ options }) => rulesOf(options));
  const withLists = all.map((rules) => ({ rules, weight: weightOf(rules) })).filter(({ weight }) => weight > 0);
  if (withLists.length === 0) return document;
  withLists.sort((a, b) => a.weight - b.weight);

  const inputs = entries.map(filterInputOf);
  const verdicts = new Map<string, Map<Entry, Verdict>>();
  const timeUp = setTimeout(MAX_DELAY_MS, null, { ref: false });
  for (const [key, rules] of new Map(withLists.map((one) => [rulesKey(one.rules), one.rules]))) {
    const filter = { feedId, rules };
    const byEntry = new Map<Entry, Verdict>();
    verdicts.set(key, byEntry);
    for (let done = 0; done < entries.length && !isCostly(filter); ) {
      const turn = await Promise.race([timeUp, judgeOnEventLoop(filter, inputs.slice(done, done + ENTRIES_PER_TURN))]);
      if (!turn) return { ...document, verdicts };
      for (const verdict of turn.verdicts) byEntry.set(entries[done++] as Entry, verdict);
    }
  }
  return { ...document, verdicts };
}

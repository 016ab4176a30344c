// Some status pages add each update at the end of an entry, where its summary never reaches.
import type { Db } from "../../store/tables.ts";
import { hasMarkup, plainText, textAsHtml } from "../../text/plain-text.ts";
import { truncate } from "../../text/truncate.ts";
import { type ChangedEntry, isCorrected } from "../entries/plan.ts";

/** Stored in `entries.summary`, between the opening and the latest update. */
const LATEST = " Latest: ";
const TAIL_CHARACTERS = 10_000;
const LABEL =
  "(?:investigating|identified|monitoring|resolved|resolution|updated?|completed?|fixed|mitigated|restored|closed|in progress|final update|postmortem)";
/** An update begins with a label or a time, or says that the incident is over. */
const UPDATE_START = new RegExp(
  String.raw`^\W{0,3}${LABEL}(?:\W*$|[^.]{0,30}[:\]–—-]|\.)|^.{0,40}\b\d\d?:\d\d|^.{0,50}\b(?:is|been|now) resolved\b`,
  "i",
);
const INLINE_LABEL = new RegExp(`(?<=[.!?]) (?=${LABEL} ?[:–—-])`, "gi");
/** A line this short is only an update's time or label, and its text follows. */
const HEADING_CHARACTERS = 40;

/** The change with the latest update in its summary, if the entry gains its updates at the end. Otherwise as it is. */
export async function withAppendedUpdate(db: Db, change: ChangedEntry): Promise<ChangedEntry> {
  const { known, identity, entry } = change;
  const opening = entry.summary ?? "";
  const wasAppended = Boolean(known.summary?.includes(LATEST)) && !opening.includes(LATEST);
  if (!opening || (!wasAppended && identity.body === known.identity.body)) return change;
  const updates = updatesIn(entry.html);
  const latest = updates.at(-1);
  if (!latest || opening.includes(latest) || opening.startsWith(latest.slice(0, 100))) return change;
  if (!wasAppended && !(await followsStoredUpdates(db, known.id, updates))) return change;
  const summary = truncate(opening, 90) + LATEST + truncate(latest, 180);
  return { ...change, entry: { ...entry, summary }, corrected: isCorrected(known, { title: entry.title, summary }) };
}

/** Whether the stored body's last update now has another after it. In a list with the newest first, it never has. */
async function followsStoredUpdates(db: Db, entryId: number, updates: string[]): Promise<boolean> {
  const stored = await db.selectFrom("bodies").select("html").where("entryId", "=", entryId).executeTakeFirst();
  if (!stored) return false;
  const previous = updatesIn(stored.html).at(-1);
  if (!previous) return true;
  // A footer stays below the last update, so an update that is no longer last may have become shorter.
  const isPrevious = (update: string): boolean => previous.startsWith(update) || update.startsWith(previous);
  return updates.slice(0, -1).some(isPrevious) && !isPrevious(updates.at(-1) ?? "");
}

function updatesIn(html: string): string[] {
  const tail = html.slice(-TAIL_CHARACTERS);
  const text = plainText(hasMarkup(tail) ? tail : textAsHtml(tail));
  const updates: string[] = [];
  for (const line of text.replace(INLINE_LABEL, "\n").split("\n")) {
    const last = updates.at(-1);
    const isHeading = last !== undefined && last.length < HEADING_CHARACTERS && !/[.!]$/.test(last);
    if (!isHeading && UPDATE_START.test(line)) updates.push(line);
    else if (last !== undefined) updates[updates.length - 1] = `${last} ${line}`;
  }
  return updates;
}

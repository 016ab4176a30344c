// What is new in a changed entry, for `updates:post`. A new title or sentence is pending until a later check finds it
// still there, so text that changes on every request never becomes an update.

import { setImmediate } from "node:timers/promises";
import { idList } from "../../store/id-list.ts";
import { prepared } from "../../store/prepared.ts";
import { inBatches } from "../../store/store.ts";
import type { Db } from "../../store/tables.ts";
import { truncate } from "../../text/truncate.ts";
import type { ChangedEntry } from "../entries/plan.ts";
import { type Sentence, sentencesOf, TITLE_KEY_PREFIX, titleAsSentence } from "./sentences.ts";

/** One check compares this many entries. Of one that has more HTML, or beyond the total, it compares the summary. */
const MAX_COMPARED = 100;
const MAX_HTML = 200_000;
const MAX_HTML_TOTAL = 1_000_000;
const MAX_PENDING = 20;
const MAX_SENTENCE = 600;
const MAX_KEYS = 200;
/** How many checks must confirm a sentence that has come and gone before, as one of a few that rotate does. */
const CHECKS_FOR_UNSTEADY = 10;
/** A sentence that this many entries gain in one check is the feed's boilerplate, if they are most of the feed. */
const BOILERPLATE_ENTRIES = 3;

/** Stored in `entries.textChanges`, so its keys must not change. */
interface TextChanges {
  pending: (Sentence & { seenAt: number; checksLeft: number })[];
  /** The keys of the sentences that have gone since the last update. One that returns is not news. */
  removed: string[];
  /** The keys of the sentences that went while they were pending. */
  unsteady: string[];
}

export interface EntryUpdate {
  entryId: number;
  /** The new title, if it changed. */
  title: string | null;
  sentences: string[];
  /** When the last of it was first seen. A message sent after that shows it already. */
  seenAt: number;
}

/** Notes what these changes add, for the entries that a follow with `updates:post` has posted. Call before `updateEntry`. */
export async function noteTextChanges(
  db: Db,
  changes: readonly ChangedEntry[],
  listed: number,
  now: number,
): Promise<void> {
  // Identities do not depend on how well a release reads a feed, so an upgrade changes no text.
  const rewritten = changes.filter(
    ({ known, identity }) => known.identity.title !== identity.title || known.identity.body !== identity.body,
  );
  const watched = await watchedIds(
    db,
    rewritten.map(({ known }) => known.id),
  );
  const diffs = [];
  let htmlLeft = MAX_HTML_TOTAL;
  for (const change of rewritten.filter(({ known }) => watched.has(known.id)).slice(-MAX_COMPARED)) {
    await setImmediate();
    const diff = await compare(db, change, Math.min(MAX_HTML, htmlLeft));
    htmlLeft -= diff.htmlLength;
    diffs.push(diff);
  }
  const gains = new Map<string, number>();
  for (const { key } of diffs.flatMap(({ added }) => added)) gains.set(key, (gains.get(key) ?? 0) + 1);
  const most = Math.max(BOILERPLATE_ENTRIES, Math.min(listed, watched.size) * 0.75);
  const isBoilerplate = (key: string): boolean => rewritten.length > listed / 2 && (gains.get(key) ?? 0) >= most;

  for (const { entryId, stored, added, gone } of diffs) {
    const wasPending = new Set(stored.pending.map(({ key }) => key));
    const fresh = added
      .filter(({ key }) => !stored.removed.includes(key) && !wasPending.has(key) && !isBoilerplate(key))
      .slice(0, MAX_PENDING)
      .map(({ key, text }) => {
        // `confirmTextChanges` counts this check too.
        const checksLeft = 1 + (stored.unsteady.includes(key) ? CHECKS_FOR_UNSTEADY : 1);
        return { key, text: truncate(text, MAX_SENTENCE), seenAt: now, checksLeft };
      });
    await storeTextChanges(db, entryId, {
      pending: [...stored.pending.filter(({ key }) => !gone.has(key)), ...fresh],
      removed: [...stored.removed, ...[...gone].filter((key) => !wasPending.has(key))].slice(-MAX_KEYS),
      unsteady: [...stored.unsteady, ...[...gone].filter((key) => wasPending.has(key))].slice(-MAX_KEYS),
    });
  }
}

const selectPending = prepared((db, feedId: number) =>
  db
    .selectFrom("entries")
    .select(["id", "textChanges"])
    .where("feedId", "=", feedId)
    // The literal lets SQLite use the partial index `entries_pending_change`.
    .where((is) => is("hasPendingChange", "=", is.lit(1))),
);

/** Those of `feedIds` that have text for `confirmTextChanges` to confirm. */
export async function feedsWithPendingChanges(db: Db, feedIds: readonly number[]): Promise<Set<number | null>> {
  const rows = await db
    .selectFrom("entries")
    .select("feedId")
    .where("feedId", "in", idList(db, feedIds))
    .where((is) => is("hasPendingChange", "=", is.lit(1)))
    .execute();
  return new Set(rows.map(({ feedId }) => feedId));
}

/** Counts a successful check for the feed's pending text, and returns what is now confirmed. Each is returned once. */
export async function confirmTextChanges(db: Db, feedId: number): Promise<EntryUpdate[]> {
  const updates: EntryUpdate[] = [];
  for (const { id: entryId, textChanges } of await selectPending(db, feedId)) {
    const stored = readTextChanges(textChanges);
    const counted = stored.pending.map((one) => ({ ...one, checksLeft: one.checksLeft - 1 }));
    const confirmed = counted.filter(({ checksLeft }) => checksLeft === 0);
    const pending = counted.filter(({ checksLeft }) => checksLeft > 0);
    await storeTextChanges(db, entryId, { ...stored, pending, removed: confirmed.length > 0 ? [] : stored.removed });
    if (confirmed.length === 0) continue;
    const title = confirmed.find(({ key }) => key.startsWith(TITLE_KEY_PREFIX));
    updates.push({
      entryId,
      title: title?.text ?? null,
      sentences: confirmed.filter((one) => one !== title).map(({ text }) => text),
      seenAt: Math.max(...confirmed.map(({ seenAt }) => seenAt)),
    });
  }
  return updates.sort((a, b) => a.entryId - b.entryId);
}

async function watchedIds(db: Db, entryIds: number[]): Promise<Set<number | null>> {
  const watched = new Set<number | null>();
  for (const batch of inBatches(entryIds)) {
    const rows = await db
      .selectFrom("posts")
      .innerJoin("follows", "follows.id", "posts.followId")
      .select("entryId")
      .distinct()
      .where("entryId", "in", batch)
      .where("options", "like", '%"updates":"post"%')
      .execute();
    for (const { entryId } of rows) watched.add(entryId);
  }
  return watched;
}

async function compare(
  db: Db,
  { known, identity, entry, corrected }: ChangedEntry,
  maxHtml: number,
): Promise<{ entryId: number; stored: TextChanges; added: Sentence[]; gone: Set<string>; htmlLength: number }> {
  const { html, textChanges } = await db
    .selectFrom("entries")
    .leftJoin("bodies", "bodies.entryId", "entries.id")
    .select(["html", "textChanges"])
    .where("id", "=", known.id)
    .executeTakeFirstOrThrow();
  const before: Sentence[] = [];
  const after: Sentence[] = [];
  if (known.identity.title !== identity.title) {
    before.push(...titleAsSentence(known.title));
    after.push(...titleAsSentence(entry.title));
  }
  // An old body may have been pruned, and a new one left out for lack of room.
  const htmlLength = Math.max(html?.length ?? 0, entry.html.length);
  const hasBodies = html && entry.html && htmlLength <= maxHtml;
  if (known.identity.body !== identity.body && (hasBodies || corrected)) {
    before.push(...sentencesOf(hasBodies ? html : (known.summary ?? "")));
    after.push(...sentencesOf(hasBodies ? entry.html : (entry.summary ?? "")));
  }
  const gone = new Set(before.map(({ key }) => key));
  const added = after.filter(({ key }) => !gone.delete(key));
  return {
    entryId: known.id,
    stored: readTextChanges(textChanges),
    added,
    gone,
    htmlLength: hasBodies ? htmlLength : 0,
  };
}

function readTextChanges(stored: string | null): TextChanges {
  return stored ? (JSON.parse(stored) as TextChanges) : { pending: [], removed: [], unsteady: [] };
}

async function storeTextChanges(db: Db, entryId: number, changes: TextChanges): Promise<void> {
  const columns = {
    textChanges: JSON.stringify(changes),
    hasPendingChange: changes.pending.length > 0 ? 1 : 0,
  } as const;
  await db.updateTable("entries").set(columns).where("id", "=", entryId).execute();
}

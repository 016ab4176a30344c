import { setImmediate } from "node:timers/promises";
import type { Keyv } from "keyv";
import { type Insertable, type Selectable, sql } from "kysely";
import { MAX_URL } from "../../chat/size.ts";
import { MAX_ENTRY_HTML } from "../../prose/entry-text.ts";
import type { Entry } from "../../sources/feed.ts";
import { prepared } from "../../store/prepared.ts";
import { inBatches } from "../../store/store.ts";
import type { BodiesTable, EntriesTable } from "../../store/tables/feeds.ts";
import type { Db } from "../../store/tables.ts";
import { type Identity, parseIdentity, seenKeysOf, serializeIdentity } from "./identity.ts";
import type { ChangedEntry, KnownEntry, NewEntry } from "./plan.ts";

export type StoredEntry = KnownEntry & { rawHash: string | null };
export type AddedEntry = NewEntry & { id: number };

const KNOWN = ["id", "identity", "title", "summary", "corrections", "goneAt", "rawHash"] as const;

const BATCH = 25;

const selectPresent = prepared((db, feedId: number) =>
  db
    .selectFrom("entries")
    .select(KNOWN)
    .where("feedId", "=", feedId)
    .where("goneAt", "is", null)
    .where("identity", "is not", null),
);

const insertEntries = prepared((db, rows: Insertable<EntriesTable>[]) =>
  db.insertInto("entries").values(rows).returning("id"),
);

const upsertBodies = prepared((db, rows: BodiesTable[]) =>
  db
    .insertInto("bodies")
    .values(rows)
    .onConflict((conflict) =>
      conflict
        .column("entryId")
        .doUpdateSet((row) => ({ html: row.ref("excluded.html"), base: row.ref("excluded.base") })),
    ),
);

const updateGone = prepared((db, { ids, now }: { ids: number[]; now: number }) =>
  db.updateTable("entries").set({ goneAt: now, rawHash: null }).where("id", "in", ids),
);

/** The entries that the feed's last document had. */
export async function presentEntries(db: Db, feedId: number): Promise<StoredEntry[]> {
  return (await selectPresent(db, feedId)).map(toStored);
}

/** The entries that have left the feed and share a seen key with one of `identities`. */
export async function returningEntries(db: Db, seen: Keyv<number>, identities: Identity[]): Promise<StoredEntry[]> {
  const ids = new Set((await seen.getMany(identities.flatMap(seenKeysOf))).filter((id) => id !== undefined));
  const found: StoredEntry[] = [];
  for (const batch of inBatches([...ids])) {
    const rows = await db.selectFrom("entries").select(KNOWN).where("id", "in", batch).execute();
    found.push(...rows.filter(({ goneAt, identity }) => goneAt !== null && identity !== null).map(toStored));
  }
  return found;
}

export async function addEntries(
  db: Db,
  seen: Keyv<number>,
  feedId: number,
  entries: NewEntry[],
  now: number,
): Promise<AddedEntry[]> {
  const added: AddedEntry[] = [];
  for (const batch of inBatches(entries, BATCH)) {
    // A feed of thousands of entries must not keep commands from being acknowledged.
    if (added.length > 0) await setImmediate();
    // The spread comes last: V8 builds an object literal that begins with one many times more slowly.
    const rows = batch.map(({ entry, identity }) => ({
      feedId,
      identity: serializeIdentity(identity),
      rawHash: entry.rawHash,
      published: entry.published ?? entry.updated,
      seenAt: now,
      sortAt: Math.min(entry.published ?? entry.updated ?? now, now),
      ...shownColumns(entry),
    }));
    const inserted = await insertEntries(db, rows);
    // Ids rise in the order of the rows, but SQLite does not promise to return them in it.
    const ids = inserted.map(({ id }) => id).sort((a, b) => a - b);
    const stored = batch.map((entry, i) => ({ id: ids[i] as number, ...entry }));
    await storeBodies(db, stored, now);
    await seen.setMany(stored.flatMap(({ identity, id }) => seenKeysOf(identity).map((key) => ({ key, value: id }))));
    added.push(...stored);
  }
  return added;
}

export async function updateEntry(db: Db, seen: Keyv<number>, change: ChangedEntry, now: number): Promise<void> {
  const { known, entry, identity, corrected } = change;
  await db
    .updateTable("entries")
    .set({ ...shownColumns(entry), identity: serializeIdentity(identity), rawHash: entry.rawHash, goneAt: null })
    .set("corrections", known.corrections + Number(corrected))
    .where("id", "=", known.id)
    .execute();
  if (identity.body !== known.identity.body) await storeBodies(db, [{ id: known.id, entry }], now);

  // Keys are replaced and not added to, or a feed that makes up guids for each request would fill the disk.
  const [before, after] = [seenKeysOf(known.identity), seenKeysOf(identity)];
  const outdated = before.filter((key) => !after.includes(key));
  const owners = await seen.getMany(outdated);
  await seen.deleteMany(outdated.filter((_, i) => owners[i] === known.id));
  await seen.setMany(after.filter((key) => !before.includes(key)).map((key) => ({ key, value: known.id })));
}

/** As much of an entry's HTML as `entryText` reads. One character more tells it that the HTML goes on. */
export function startOfBody(db: Db, entryId: number): Promise<Pick<BodiesTable, "html" | "base"> | undefined> {
  return db
    .selectFrom("bodies")
    .select(["base", sql<string>`substr(html, 1, ${sql.lit(MAX_ENTRY_HTML + 1)})`.as("html")])
    .where("entryId", "=", entryId)
    .executeTakeFirst();
}

export async function markGone(db: Db, ids: number[], now: number): Promise<void> {
  for (const batch of inBatches(ids, BATCH)) await updateGone(db, { ids: batch, now });
}

async function storeBodies(db: Db, entries: { id: number; entry: Entry }[], now: number): Promise<void> {
  const rows = entries
    .filter(({ entry }) => entry.html)
    .map(({ id, entry: { html, base } }) => ({ entryId: id, storedAt: now, base, html }));
  if (rows.length > 0) await upsertBodies(db, rows);
}

type Shown =
  | "title"
  | "link"
  | "summary"
  | "author"
  | "image"
  | "pictures"
  | "audioUrl"
  | "audioSeconds"
  | "videoUrl"
  | "categories"
  | "commentsUrl"
  | "articleUrl";

function shownColumns(entry: Entry): Pick<Selectable<EntriesTable>, Shown | "sensitive"> {
  const { title, link, summary, author, image, audio, categories, commentsUrl, articleUrl, sensitive } = entry;
  const ifUsable = (url?: string | null): string | null => (url && url.length <= MAX_URL ? url : null);
  return {
    title,
    link,
    summary,
    author,
    image,
    pictures: entry.pictures ? JSON.stringify(entry.pictures) : null,
    audioUrl: audio?.url ?? null,
    audioSeconds: audio?.seconds && audio.seconds < 2 ** 31 ? Math.round(audio.seconds) : null,
    videoUrl: ifUsable(entry.videoUrl),
    commentsUrl: ifUsable(commentsUrl),
    articleUrl: ifUsable(articleUrl),
    sensitive: Number(sensitive ?? false),
    categories: categories.length > 0 ? JSON.stringify(categories) : null,
  };
}

function toStored({ identity, goneAt, ...row }: Pick<Selectable<EntriesTable>, (typeof KNOWN)[number]>): StoredEntry {
  return { identity: parseIdentity(identity ?? ""), present: goneAt === null, ...row };
}

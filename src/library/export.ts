import { setImmediate } from "node:timers/promises";
import type { Article } from "../articles/article.ts";
import { inBatches, type Store } from "../store/store.ts";
import type { Db } from "../store/tables.ts";
import { consumeRateLimit, type Slot } from "../store/waits.ts";
import { escapeMarkup, oneLine } from "../text/characters.ts";
import { titleOf } from "../text/title.ts";
import { MINUTE } from "../time.ts";
import { getSaves, type Save, withText } from "./saves.ts";

/** Discord takes files of up to 10 MB. */
const MAX_BYTES = 8_000_000;
const BATCH = 200;
const LONG_ITEM = 100_000;
const FILES_PER_MINUTE = 6;

interface Format {
  extension: string;
  /** Empty for a save that the format cannot hold. */
  item(save: Save, db: Db): string | Promise<string>;
  file(items: string[]): string;
}

const FORMATS = {
  json: {
    extension: "json",
    async item(save, db) {
      const whole = asJson(await withText(db, save));
      return Buffer.byteLength(whole) <= MAX_BYTES ? whole : asJson({ ...save, html: "", base: null, secrets: null });
    },
    file: (items) => `{"version": 1, "saves": [\n${items.join(",\n")}\n]}\n`,
  },
  markdown: { extension: "md", item: asMarkdown, file: (items) => `# Read later\n\n${items.join("\n")}` },
  bookmarks: {
    extension: "html",
    item: asBookmark,
    file: (items) => `<!DOCTYPE NETSCAPE-Bookmark-file-1>
<META HTTP-EQUIV="Content-Type" CONTENT="text/html; charset=UTF-8">
<TITLE>Bookmarks</TITLE>
<H1>Bookmarks</H1>
<DL><p>
<DT><H3>Feedkeep</H3>
<DL><p>
${items.join("")}</DL><p>
</DL><p>
`,
  },
} satisfies Record<string, Format>;

export type ExportFormat = keyof typeof FORMATS;

export interface Export {
  name: string;
  content: string;
  count: number;
  /** Saves that the format cannot hold: a bookmark needs a link. */
  skipped: number;
  /** When there are more than one file holds: the `after` for the next. */
  next: number | null;
}

/** Counts one file that a person asked for: an export reads their whole library. */
export function consumeDownloadLimit(store: Store, personId: number, now: number): Promise<Slot> {
  return store.write((db) => consumeRateLimit(db, `download:${personId}`, FILES_PER_MINUTE, MINUTE, now));
}

/** A complete file of a person's saves, oldest first, from the one that follows the id `after`. */
export async function exportSaves(db: Db, personId: number, formatName: ExportFormat, after = 0): Promise<Export> {
  const format: Format = FORMATS[formatName];
  const ids = await saveIds(db, personId, after);
  const items: string[] = [];
  let [bytes, skipped] = [0, 0];
  const finish = (next: number | null): Export => {
    const name = `feedkeep-saves${after > 0 ? `-from-${ids[0] ?? after}` : ""}.${format.extension}`;
    return { name, content: format.file(items), count: items.length, skipped, next };
  };
  for (const batch of inBatches(ids, BATCH)) {
    for (const save of await getSaves(db, personId, batch)) {
      const item = await format.item(save, db);
      bytes += Buffer.byteLength(item) + 2;
      if (bytes > MAX_BYTES && items.length > 0) return finish(save.id - 1);
      if (item) items.push(item);
      else skipped++;
      if (item.length > LONG_ITEM) await setImmediate();
    }
    // SQLite's driver is synchronous, so without this the event loop would be blocked until the last batch.
    await setImmediate();
  }
  return finish(null);
}

/** Each of a person's saves with its whole text, oldest first, as in the JSON file but without its limit on size. */
export async function* exportWholeSaves(db: Db, personId: number): AsyncGenerator<object> {
  for (const batch of inBatches(await saveIds(db, personId, 0), BATCH)) {
    for (const save of await getSaves(db, personId, batch)) yield jsonFields(await withText(db, save));
  }
}

async function saveIds(db: Db, personId: number, after: number): Promise<number[]> {
  const rows = await db
    .selectFrom("saves")
    .select("id")
    .where("personId", "=", personId)
    .where("removedAt", "is", null)
    .where("id", ">", after)
    .execute();
  return rows.map(({ id }) => id).sort((a, b) => a - b);
}

function asJson(save: Save & Article): string {
  return JSON.stringify(jsonFields(save), null, 2);
}

function jsonFields(save: Save & Article): object {
  const { title, link, source, author, summary, image, tags, html, base } = save;
  const published = save.published === null ? null : new Date(save.published).toISOString();
  const saved = new Date(save.savedAt).toISOString();
  const details = { title, link, source, author, published, saved, read: !save.unread, tags };
  return { ...details, summary, image, audio: save.audioUrl, video: save.videoUrl ?? undefined, html, base };
}

function asMarkdown(save: Save): string {
  const text = (raw: string): string =>
    oneLine(raw)
      .replace(/[\\`*_[\]<>&~|#$]|^[-+=]/g, "\\$&")
      .replace(/^(\d+)([.)])/, "$1\\$2");
  const title = text(titleOf(save));
  const link = save.link?.replace(/[<>\\\s]/g, encodeURIComponent);
  const details = [
    text(save.source),
    `saved ${new Date(save.savedAt).toISOString().slice(0, 10)}`,
    save.unread ? "unread" : "read",
    save.tags.length > 0 && `tags: ${save.tags.map(text).join(", ")}`,
  ];
  const summary = save.title && save.summary ? `${text(save.summary)}\n\n` : "";
  return `## ${link ? `[${title}](<${link}>)` : title}\n\n${summary}${details.filter(Boolean).join(" · ")}\n`;
}

function asBookmark(save: Save): string {
  if (!save.link) return "";
  const added = Math.floor(save.savedAt / 1000);
  const attributes = `HREF="${escapeMarkup(save.link)}" ADD_DATE="${added}" TAGS="${escapeMarkup(save.tags.join(","))}"`;
  const summary = save.title && save.summary ? `<DD>${escapeMarkup(save.summary)}\n` : "";
  return `<DT><A ${attributes}>${escapeMarkup(titleOf(save))}</A>\n${summary}`;
}

// 0.1.0/reading was written by release 0.1.0 itself, and may never be changed. Its `feedkeep import --to terminal`
// followed the feeds while they were empty, and `feedkeep poll` then posted the documents in sqlite.json.gz. Each item
// of test/sources/parse/traits.ts is in two feeds: with a guid, and with nothing but its own fields to identify it.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { prepareDocument } from "../../src/feeds/entries/record.ts";
import { findFeed } from "../../src/feeds/feeds.ts";
import { recordCheck } from "../../src/polling/record-check.ts";
import { readSettings } from "../../src/settings/settings.ts";
import { openStore } from "../../src/store/open.ts";
import { silentLog } from "../log.ts";
import { read } from "../sources/documents.ts";
import { readRecord, restoreDatabase } from "./restore.ts";

it("posts and edits nothing that 0.1.0 read otherwise, until it is really corrected", async () => {
  const folder = mkdtempSync(join(tmpdir(), "feedkeep-"));
  const settings = readSettings({});
  const path = (await restoreDatabase("0.1.0/reading", "sqlite", folder)).slice("sqlite:".length);
  const store = await openStore({ engine: "sqlite", path }, silentLog);
  onTestFinished(async () => {
    await store.close();
    rmSync(folder, { recursive: true });
  });
  const documents = Object.entries(readRecord<Record<string, string>>("0.1.0/reading", "sqlite"));

  async function serve(change: (document: string) => string): Promise<void> {
    for (const [url, document] of documents) {
      const feed = await read(change(document), url);
      const validators = { etag: null, lastModified: null, bodyHash: null };
      const result = { kind: "feed", url, validators, freshForMs: null, feed } as const;
      const [row, prepared] = [await findFeed(store.db, url), await prepareDocument(feed)];
      await store.write((db) => recordCheck(db, row!, result, prepared, settings, Date.now()));
    }
  }
  const posts = () => store.db.selectFrom("posts").selectAll().orderBy("id").execute();
  const entries = () => store.db.selectFrom("entries").select(["identity", "summary"]).orderBy("id").execute();
  const edits = () => store.db.selectFrom("chores").selectAll().where("kind", "=", "edit").execute();
  const [posted, stored] = [await posts(), await entries()];
  expect(posted.filter(({ state, firstId }) => state === "sent" && firstId).length).toBeGreaterThan(40);

  // One entry is corrected at the very first reading after the upgrade.
  const disturb = (document: string) => document.replaceAll("</item>", "<slash:comments>7</slash:comments> </item>");
  const correct = (document: string) =>
    document.includes("<guid") ? document.replace("[B]Dip[/B]", "[B]Brush[/B]") : document;
  await serve((document) => correct(disturb(document)));

  expect(await posts()).toEqual(posted);
  const reread = await entries();
  expect(reread.filter(({ summary }, at) => summary !== stored[at]?.summary).length).toBeGreaterThan(20);
  const changed = reread.filter(({ identity }, at) => identity !== stored[at]?.identity);
  expect(changed.map(({ summary }) => summary)).toEqual(["Brush it twice."]);
  expect(await edits()).toHaveLength(1);

  await serve(correct);
  expect(await posts()).toEqual(posted);
  expect(await edits()).toHaveLength(1);
});

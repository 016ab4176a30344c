// Each folder here holds what one release stored and showed. Nothing in them may ever be changed.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { readSettings } from "../../src/settings/settings.ts";
import { openStore } from "../../src/store/open.ts";
import type { Db } from "../../src/store/tables.ts";
import type { Seat } from "../fakes/chat.ts";
import { silentLog } from "../log.ts";
import { query } from "../postgres/cluster.ts";
import { newDatabase, noPostgres } from "../postgres/databases.ts";
import { rss } from "../site.ts";
import { posted, startWorld, type World } from "../world.ts";
import { EXCLUDED, type Frozen, type FrozenChannel, NAME, publicNames, TAGS } from "./frozen.ts";

const releases = readdirSync(import.meta.dirname).filter((name) => /^\d/.test(name));

async function restore(engine: string, database: Buffer, folder: string): Promise<string> {
  if (engine === "sqlite") {
    writeFileSync(join(folder, "release.db"), database);
    return `sqlite:${join(folder, "release.db")}`;
  }
  const url = await newDatabase();
  await query(url, database.toString());
  return url;
}

/** The fakes and the site have other ids and ports on each run. */
async function readdress(db: Db, frozen: FrozenChannel, { channel, account }: Seat, url: string) {
  await db.updateTable("feeds").set({ url, nextCheckAt: 0 }).where("url", "=", frozen.feed.url).execute();
  const place = { server: channel.server, ref: channel.id, readyAt: 0, lastMessageId: null };
  await db.updateTable("channels").set(place).where("ref", "=", frozen.channel.id).execute();
  const person = { server: account.server, ref: account.id };
  await db.updateTable("accounts").set(person).where("ref", "=", frozen.account.id).execute();
}

function stage(world: World, frozen: FrozenChannel) {
  const [excluded, fresh] = [world.site.entry({ title: EXCLUDED }), world.site.entry()];
  const added = rss("", [fresh, excluded]).match(/<item>.*<\/item>/s)![0];
  // The space changes each item's bytes, so that only its stored identity can tell that it is known.
  const document = frozen.feed.document.replaceAll("</item>", " </item>").replace("<item>", `${added}<item>`);
  const url = world.site.serve((_, response) => response.end(document));
  return { frozen, fresh, url, seat: world[frozen.channel.platform as "discord" | "slack"].seat() };
}

async function verify({ frozen: { titles, buttons, menu, others }, fresh, seat }: ReturnType<typeof stage>) {
  await posted(seat, fresh);
  const posts = seat.posts().map(({ text }) => text);
  expect(posts).toEqual([expect.stringContaining(titles.waiting), expect.stringContaining(fresh.word)]);
  expect(posts[1]).toContain(NAME);

  const found = (await seat.command("readlater", { search: "marmal", tag: TAGS[0]! })).text;
  for (const part of [titles.saved, ...TAGS]) expect(found).toContain(part);
  const [save, tag, more] = buttons;
  expect((await seat.press(tag!.id)).form).toEqual({ tags: "" });
  expect((await seat.press(more!.id)).text).toContain(titles.posted);
  await seat.press(save!.id);
  await seat.press(menu.id, menu.value);
  const library = (await seat.command("readlater")).text;
  for (const title of [titles.saved, titles.posted, titles.listed]) expect(library).toContain(title);

  for (const { id, value } of others) {
    expect((await seat.press(id, value)).text, id).not.toMatch(/I don't know that|failed on my side/);
  }
}

describe.concurrent.each(releases)("what release %s left", (release) => {
  it.for(["sqlite", "postgres"])("opens whole on %s, and its buttons answer", async (engine, context) => {
    context.skip(engine === "postgres" && noPostgres);
    const read = (name: string) => gunzipSync(readFileSync(join(import.meta.dirname, release, `${engine}.${name}.gz`)));
    const { channels, names }: Frozen = JSON.parse(read("json").toString());
    const present = publicNames();
    expect(names.filter((name) => !present.includes(name))).toEqual([]);

    const world = await startWorld();
    context.onTestFinished(() => world.close());
    const staged = channels.map((frozen) => stage(world, frozen));
    await world.restart(async () => {
      const DATABASE_URL = await restore(engine, read("database"), world.folder);
      const store = await openStore(readSettings({ DATABASE_URL }).DATABASE_URL, silentLog);
      for (const { frozen, seat, url } of staged) await store.write((db) => readdress(db, frozen, seat, url));
      await store.close();
      return { DATABASE_URL };
    });
    await Promise.all(staged.map(verify));
  });
});

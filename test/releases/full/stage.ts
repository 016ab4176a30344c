// A bot that runs on a full frozen database, among the channels, people and feeds that it had then.
import { expect, vi } from "vitest";
import { startMailServer } from "../../adapters/mail/server.ts";
import { clientOf, readerSettings } from "../../adapters/web/client.ts";
import { setClock } from "../../clock.ts";
import type { Seat, Shown } from "../../fakes/chat.ts";
import { startFakeProvider } from "../../fakes/provider.ts";
import { freePort } from "../../free-port.ts";
import { rss, type TestEntry } from "../../site.ts";
import { PLATFORMS, startWorld, type World } from "../../world.ts";
import { ARTICLE, type Frozen, type FrozenSeat, SETTINGS } from "../frozen.ts";
import { readRecord, restoreDatabase } from "../restore.ts";
import { sql } from "../sql.ts";

export type Stage = Awaited<ReturnType<typeof startStage>>;
export type Actor = ReturnType<typeof restoreActor>;
export type Platform = (typeof PLATFORMS)[number];

/** What must hold on one platform, by its description. `actor` takes a name that scripts/freeze/ gave. */
export type Checks = Record<
  string,
  (actor: (name: string) => Actor, stage: Stage, platform: Platform) => Promise<void>
>;

/** Repeats an assertion until it holds. In concurrent tests, the global `expect` has no working `poll`. */
export function eventually(assertion: () => unknown): Promise<unknown> {
  return vi.waitFor(assertion, { timeout: 45_000, interval: 200 });
}

export function browser({ world }: Stage, cookie = "") {
  const client = clientOf(world.env);
  client.headers.cookie = cookie;
  return client;
}

function restoreActor(world: World, frozen: FrozenSeat, usedActions: Set<string>) {
  const seat: Seat = world[frozen.channel.platform as Platform].restoreSeat(frozen);
  const documents = new Map<string, string>();
  const changed = new Set<string>();
  for (const [name, { path, document }] of Object.entries(frozen.feeds)) {
    // The space changes each item's bytes, so that only its stored identity can tell that it is known.
    documents.set(name, document.replaceAll("</item>", " </item>"));
    world.site.serve((_, response) => {
      if (!changed.has(name)) response.setHeader("cache-control", "max-age=60");
      response.end(documents.get(name));
    }, `/frozen${path}`);
  }
  /** Has the feed checked next. The others say that they may be cached, as checking all each second would fill a core. */
  function publish(name: string, document: string): void {
    documents.set(name, document);
    changed.add(name);
    const url = `${world.site.origin}/frozen${frozen.feeds[name]!.path}%`;
    void world.bot.core.store.write((db) =>
      db
        .updateTable("feeds")
        .set({ nextCheckAt: 1 })
        .where("url", "like", url)
        .where("nextCheckAt", "is not", null)
        .execute(),
    );
  }
  const use = (id: string) => usedActions.add(`action ${id.split(":")[0]}`);
  const newPosts = (): Shown[] => seat.posts().filter(({ id }) => !frozen.posts.some((old) => old.id === id));
  return {
    seat,
    notes: frozen.notes,
    /** The messages that came after the freeze. */
    newPosts,
    /** Waits until the messages that came after the freeze are these and no others. */
    async expectNewPosts(...parts: string[]): Promise<Shown[]> {
      const texts = () => newPosts().map(({ text }) => text);
      await eventually(() => expect(texts()).toEqual(parts.map((part) => expect.stringContaining(part))));
      return newPosts();
    },
    /** Presses a frozen control, and checks the answer's text. */
    async press(name: string, answer: string | RegExp): Promise<Shown> {
      const { id, value } = frozen.controls[name]!;
      use(id);
      let shown = await seat.press(id, value);
      // All feeds and buttons come at once here, so on a busy machine a form can miss the platform's deadline.
      while (/not ready in the three seconds|did not open the form in time/.test(shown.text))
        shown = await seat.press(id, value);
      expect(shown.text, name).toMatch(answer);
      return shown;
    },
    /** Submits a frozen form, and checks the answer's text. */
    async submit(name: string, values: Parameters<Seat["submit"]>[1], answer: string | RegExp): Promise<Shown> {
      const raw = frozen.forms[name];
      use(raw.custom_id ?? raw.callback_id);
      const shown = await seat.submit(seat.reopen(raw), values);
      expect(shown.text, name).toMatch(answer);
      return shown;
    },
    /** Adds an entry to the feed named Journal. */
    add(title: string, fields: Partial<TestEntry> = {}): void {
      const entry = world.site.entry({ title, guid: title, html: ARTICLE, date: new Date(), ...fields });
      const item = rss("", [entry]).match(/<item>.*<\/item>/s)![0];
      publish("Journal", documents.get("Journal")!.replace("<item>", `${item}<item>`));
    },
    /** Replaces a part of a feed's or a page's source text. */
    change(name: string, part: string, replacement: string): void {
      expect(documents.get(name)).toContain(part);
      publish(name, documents.get(name)!.replace(part, replacement));
    },
    answer: async (...command: Parameters<Seat["command"]>) => (await seat.command(...command)).text,
  };
}

export async function startStage(release: string, engine: string) {
  const frozen = readRecord<Frozen>(release, engine);
  // The database is opened at the time when it was written, so that nothing in it expires as the years go by.
  setClock(frozen.time);
  const [mail, reader, provider] = await Promise.all([startMailServer(), readerSettings(), startFakeProvider("oidc")]);
  // The frozen entries link to other loopback addresses, where nothing of this test listens.
  const world = await startWorld({ ALLOW_PRIVATE_HOSTS: "127.0.0.1/32" });
  const DATABASE_URL = await restoreDatabase(release, engine, world.folder);
  // The site, the provider and the reader have other ports on each run. Nothing else in the database is changed.
  for (const [table, column] of [
    ["feeds", "url"],
    ["memos", "json"],
    ["saves", "link"],
  ]) {
    const moved = `replace(${column}, '${frozen.origin}/', '${world.site.origin}/frozen/')`;
    await sql(DATABASE_URL, `update ${table} set ${column} = ${moved}`);
  }
  if (frozen.issuer) {
    await sql(
      DATABASE_URL,
      `update "providerAccounts" set issuer = replace(issuer, '${frozen.issuer}', '${provider.origin}')`,
    );
    await sql(DATABASE_URL, `update subscriptions set "publicUrl" = '${reader.PUBLIC_URL}'`);
  }
  const waits = await sql<{ key: string; until: number }>(DATABASE_URL, "select key, until from waits");
  const usedActions = new Set<string>();
  const actors = new Map<string, Actor>();
  await world.restart(async () => {
    for (const platform of PLATFORMS) {
      // Everything is due at once here, in a process that may get a third of a core. Other tests keep the real deadline.
      world[platform].setAcknowledgeDeadline(30_000);
      for (const [name, seat] of Object.entries(frozen.seats[platform])) {
        actors.set(`${platform} ${name}`, restoreActor(world, seat, usedActions));
      }
    }
    await world.slack.setMember(actors.get("slack removed")!.seat.channel, false);
    world.slack.reachAt(reader.PUBLIC_URL);
    const METRICS_PORT = await freePort();
    setClock(frozen.time);
    return {
      ...SETTINGS,
      ...reader,
      ...provider.env,
      POLL_INTERVAL_MAX: "5s",
      DATABASE_URL,
      METRICS_PORT,
      SMTP_URL: mail.url,
      MAIL_FROM: "feeds@example.com",
    };
  });
  return {
    frozen,
    world,
    mail,
    provider,
    /** The rows of `waits` as they were frozen. */
    waits,
    usedActions,
    actor: (platform: Platform, name: string) => actors.get(`${platform} ${name}`)!,
    sql: (text: string) => sql(DATABASE_URL, text),
    close: () => Promise.all([world.close(), mail.close(), provider.close()]),
  };
}

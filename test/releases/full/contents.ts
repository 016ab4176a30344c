// What a full frozen database must hold, so that no check passes for lack of rows.
import { expect } from "vitest";
import type { Frozen } from "../frozen.ts";
import { sql } from "../sql.ts";

const TABLES = {
  sqlite: "select name from pragma_table_list where schema = 'main' and type in ('table', 'virtual')",
  postgres: "select tablename as name from pg_tables where schemaname = 'public'",
};

/** The part of each key of `waits` before its first colon. */
export const WAITS =
  "code code-to download fetch hint host link mail pace prune removed session share shared sign-in-from sign-in-to".split(
    " ",
  );

/** Call it before the bot has opened the database. */
export async function expectFull(url: string, engine: string, { seats }: Frozen): Promise<void> {
  const values = async (query: string) => (await sql(url, query)).map((row) => String(Object.values(row)[0]));
  const tables = (await values(TABLES[engine as keyof typeof TABLES])).filter(
    (name) => !/^(?:sqlite_|kysely_|search_)/.test(name),
  );
  expect(tables.length).toBeGreaterThanOrEqual(24);
  for (const table of tables) expect(await values(`select 1 from "${table}" limit 1`), table).toEqual(["1"]);

  const expectAll = (found: string[], wanted: string[]) =>
    expect(wanted.filter((one) => !found.includes(one))).toEqual([]);
  const parsed = async (table: string, column: string) =>
    (await values(`select "${column}" from ${table} where "${column}" is not null`)).map((json) => JSON.parse(json));
  expectAll(await values("select state from posts"), ["queued", "sending", "sent", "failed"]);
  expectAll(await values("select kind from posts where state = 'queued'"), [
    "auto",
    "sample",
    "test",
    "share",
    "notice",
  ]);
  expectAll(await values("select list from posts"), ["rollup", "digest"]);
  expectAll(await values("select kind from chores"), ["edit", "thread", "publish"]);
  expectAll(await values("select kind from codes"), ["email", "link"]);
  expectAll(await values('select kind from "signIns"'), ["link", "browser"]);
  expectAll(
    (await values("select key from waits")).map((key) => key.split(":")[0]!),
    WAITS,
  );
  expectAll(
    (await parsed("mails", "letter")).map(({ kind }) => kind),
    ["written", "article"],
  );
  expectAll(
    (await parsed("pages", "page")).map(({ kind }) => kind),
    ["page", "failed", "unreadable"],
  );
  expectAll((await parsed("memos", "json")).flatMap(Object.keys), ["waiting", "choices", "digest"]);
  const options = "name include exclude shorts mentions mentionFor style text buttons digest thread publish";
  expectAll((await parsed("follows", "options")).flatMap(Object.keys), options.split(" "));

  const unconfirmed = Object.values(seats).flatMap((ofPlatform) =>
    Object.entries(ofPlatform).flatMap(([name, { channel }]) => (/^(?:landed|lost) /.test(name) ? channel.id : [])),
  );
  expectAll(
    await values(`select ref from channels join posts on "channelId" = channels.id where posts.state = 'sending'`),
    unconfirmed,
  );
}

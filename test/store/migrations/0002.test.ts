import { sql } from "kysely";
import { expect, it, onTestFinished } from "vitest";
import { listFollows } from "../../../src/follows/follows.ts";
import { DUE_WHEN_RESUMED } from "../../../src/posts/transitions.ts";
import { MIGRATIONS, migrate } from "../../../src/store/migrations.ts";
import { openPostgres } from "../../../src/store/postgres/open.ts";
import { openSqlite } from "../../../src/store/sqlite/open.ts";
import { silentLog } from "../../log.ts";
import { newDatabase, noPostgres } from "../../postgres/databases.ts";

it.for(["sqlite", "postgres"])("mends imported titles and paused queues of format 1 on %s", async (engine, context) => {
  context.skip(engine === "postgres" && noPostgres);
  const store = engine === "sqlite" ? openSqlite(":memory:") : await openPostgres(await newDatabase(), silentLog);
  onTestFinished(() => store.close());
  await migrate(store, MIGRATIONS.slice(0, 1));
  for (const statement of [
    `insert into feeds (id, url, host, title) values (1, 'https://a.example/', 'a.example', 'Our rival'),
      (2, 'https://b.example/', 'b.example', null)`,
    `insert into channels (id, platform, server, ref) values (1, 'slack', 'T1', 'C1'), (2, 'slack', 'T2', 'C2')`,
    `insert into follows (id, "channelId", "feedId", options, paused, "activeSince")
      values (1, 1, 1, '{}', 1, 0), (2, 2, 1, '{}', 0, 0)`,
    `insert into posts (id, "channelId", "followId", kind, "dueAt", "queuedAt")
      values (1, 1, 1, 'auto', 5, 0), (2, 2, 2, 'auto', 5, 0), (3, 1, 1, 'notice', 0, 0)`,
  ]) {
    await sql.raw(statement).execute(store.db);
  }

  await migrate(store);
  const follows = await listFollows(store.db, {});
  expect(Object.fromEntries(follows.map(({ channel, name }) => [channel.server, name]))).toEqual({
    T1: "Our rival",
    T2: "a.example",
  });
  const posts = await store.db.selectFrom("posts").select("dueAt").orderBy("id").execute();
  expect(posts.map(({ dueAt }) => dueAt)).toEqual([DUE_WHEN_RESUMED, 5, 0]);
  const feeds = await store.db.selectFrom("feeds").select("unfollowedAt").orderBy("id").execute();
  expect(feeds.map(({ unfollowedAt }) => unfollowedAt)).toEqual([null, expect.any(Number)]);
});

import { sql } from "kysely";
import type { Engine } from "../store.ts";
import { type AnySchema, pointsAt, required, tableWithId, zero } from "./columns.ts";

/** WebSub's subscriptions, and what they and `every:` change about a feed's schedule. */
export async function hubsAndIntervals(db: AnySchema, engine: Engine): Promise<void> {
  const feeds = db.schema.alterTable("feeds");
  await feeds.addColumn("hub", "text").execute();
  await feeds.addColumn("topic", "text").execute();
  await feeds.addColumn("hubTrustedUntil", "bigint").execute();
  await feeds.addColumn("everyMs", "bigint").execute();
  await feeds.addColumn("everyOnly", "integer", zero).execute();
  await sql`create index feeds_with_hub on feeds (id) where hub <> ''`.execute(db);

  await tableWithId(db, engine, "subscriptions")
    .addColumn("feedId", "bigint", pointsAt("feeds"))
    .addColumn("hub", "text", required)
    .addColumn("hubHost", "text", required)
    .addColumn("topic", "text", required)
    .addColumn("publicUrl", "text", required)
    .addColumn("token", "text", required)
    .addColumn("secret", "text", required)
    .addColumn("requestAt", "bigint")
    .addColumn("requestedAt", "bigint")
    .addColumn("attempts", "integer", zero)
    .addColumn("error", "text")
    .addColumn("expiresAt", "bigint")
    .addColumn("fetchAt", "bigint")
    .addColumn("awaited", "text")
    .execute();
  await sql`create unique index subscriptions_of_feed on subscriptions ("feedId")`.execute(db);
  await sql`create unique index subscriptions_by_token on subscriptions (token)`.execute(db);
  await sql`create index subscriptions_to_request on subscriptions ("requestAt")`.execute(db);
  await sql`create index subscriptions_to_fetch on subscriptions ("fetchAt") where "fetchAt" is not null`.execute(db);
}

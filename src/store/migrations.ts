import { sql } from "kysely";
import { initial } from "./migrations/0001-initial/index.ts";
import { followOwnedData } from "./migrations/0002-follow-owned-data.ts";
import { keepFeedSecrets } from "./migrations/0003-feed-secrets.ts";
import { createFormerFeeds } from "./migrations/0004-former-feeds.ts";
import { allowUnfilteredPosts } from "./migrations/0005-unfiltered-posts.ts";
import { measureLibraries } from "./migrations/0006-library-sizes.ts";
import { storageLimits } from "./migrations/0007-storage-limits.ts";
import { entryPresentation } from "./migrations/0008-entry-presentation.ts";
import { trackUnconfirmedSends } from "./migrations/0009-unconfirmed-sends.ts";
import { recordPublishFailures } from "./migrations/0010-publish-failures.ts";
import { entryPictures } from "./migrations/0011-entry-pictures.ts";
import { defaultsAndUpdates } from "./migrations/0012-defaults-and-updates.ts";
import { storeFeedIcons } from "./migrations/0013-feed-icons.ts";
import { hubsAndIntervals } from "./migrations/0014-hubs-and-intervals.ts";
import { storePageStates } from "./migrations/0015-followed-pages.ts";
import { createProviderAccounts } from "./migrations/0016-provider-accounts.ts";
import { storeFolders } from "./migrations/0017-folders.ts";
import { createIcons } from "./migrations/0018-site-icons.ts";
import { storeVideos } from "./migrations/0019-videos.ts";
import { storeReadState } from "./migrations/0020-read-state.ts";
import { storeHeadlineChoice } from "./migrations/0021-headlines.ts";
import type { AnySchema } from "./migrations/columns.ts";
import type { Engine, Store } from "./store.ts";

export type Migration = (db: AnySchema, engine: Engine) => Promise<void>;

/** Append only: a database's version is the number of these that it has had. */
export const MIGRATIONS: readonly Migration[] = [
  initial,
  followOwnedData,
  keepFeedSecrets,
  createFormerFeeds,
  allowUnfilteredPosts,
  measureLibraries,
  storageLimits,
  entryPresentation,
  trackUnconfirmedSends,
  recordPublishFailures,
  entryPictures,
  defaultsAndUpdates,
  storeFeedIcons,
  hubsAndIntervals,
  storePageStates,
  createProviderAccounts,
  storeFolders,
  createIcons,
  storeVideos,
  storeReadState,
  storeHeadlineChoice,
];

/** Brings the database up to date in one transaction. One from a newer Feedkeep is refused, untouched. */
export async function migrate(store: Store, migrations: readonly Migration[] = MIGRATIONS): Promise<void> {
  await store.write(async (transaction) => {
    const db = transaction as unknown as AnySchema;
    // Processes that start together take turns. SQLite's write lock does that already.
    if (store.engine === "postgres") {
      await sql`set local lock_timeout = 0`.execute(db);
      await sql`select pg_advisory_xact_lock(hashtext('feedkeep'))`.execute(db);
    }
    await sql`create table if not exists migrations (version integer primary key)`.execute(db);
    const { rows } = await sql<{ version: number | null }>`select max(version) as version from migrations`.execute(db);
    const version = rows[0]?.version ?? 0;
    if (version > migrations.length) {
      throw new Error(
        `The database was written by a newer Feedkeep (format ${version}; this version reads up to ` +
          `${migrations.length}) and was left untouched. Upgrade Feedkeep, or restore an older backup.`,
      );
    }
    for (const [index, migration] of migrations.entries()) {
      if (index < version) continue;
      await migration(db, store.engine);
      await sql`insert into migrations (version) values (${index + 1})`.execute(db);
    }
  });
}

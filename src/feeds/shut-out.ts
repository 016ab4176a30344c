// A feed whose active follows are all in servers that ALLOWED_SERVERS leaves out is not checked.
import { type RawBuilder, sql } from "kysely";
import type { Db } from "../store/tables.ts";

/** A channel in no server, such as a DM, the web reader or the terminal, always passes, as in `isServerAllowed`. */
function hasAllowedFollow(allowedServers: readonly string[] | undefined): RawBuilder<boolean> {
  const allowed = allowedServers ? sql`and channels.server in (${sql.join(["", ...allowedServers])})` : sql``;
  return sql<boolean>`exists (select 1 from follows join channels on channels.id = follows."channelId"
    where follows."feedId" = feeds.id and follows.paused = 0 ${allowed})`;
}

/** The ids of those of these feeds that no allowed server follows. */
export async function findShutOut(db: Db, ids: number[], allowedServers: readonly string[]): Promise<number[]> {
  const feeds = db.selectFrom("feeds").select("id").where("id", "in", ids);
  return (await feeds.where(sql<boolean>`not ${hasAllowedFollow(allowedServers)}`).execute()).map(({ id }) => id);
}

/** The baseline is dropped, so that what a feed publishes while it is shut out is backlog. */
export async function stopShutOut(db: Db, ids: number[], allowedServers: readonly string[]): Promise<void> {
  await db
    .updateTable("feeds")
    .set({ nextCheckAt: null, primed: 0, outageTold: 0 })
    .where("id", "in", ids)
    .where(sql<boolean>`not ${hasAllowedFollow(allowedServers)}`)
    .execute();
}

/** Starts checking the feeds of servers that have been let in again. */
export async function resumeAllowed(db: Db, allowedServers: readonly string[] | undefined, at: number): Promise<void> {
  const stopped = db.updateTable("feeds").set({ nextCheckAt: at }).where("nextCheckAt", "is", null);
  await stopped.where(hasAllowedFollow(allowedServers)).execute();
}

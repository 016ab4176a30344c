import type { Block } from "../../chat/message.ts";
import type { ChannelRef } from "../../chat/refs.ts";
import { describeSchedule } from "../../options/digest/schedule.ts";
import { isFiltered, listsOf, rulesOf } from "../../options/filter/rules.ts";
import type { FollowOptions } from "../../options/options.ts";
import { countQueuedSince } from "../../posts/counts.ts";
import { type ChannelToWake, queueExtraPost, wakeChannels } from "../../posts/queue.ts";
import type { Store } from "../../store/store.ts";
import type { Db } from "../../store/tables.ts";
import { SECOND } from "../../time.ts";
import { newestPassing } from "../filtering/filter-preview.ts";
import { type Follow, listFollows, lockFollow } from "../follows.ts";
import { type Actor, type AnnounceServices, announcedName } from "./announce.ts";
import { consumeExtraPostLimit } from "./channel-flood.ts";

const TEST_POST_SEARCH_MS = 10 * SECOND;

/**
 * Announces a new follow with the newest entry that passes its filter, or with a plain notice if none does. It is called
 * in the transaction that adds the follow, and does nothing for one with a filter list, which must not run in there.
 */
export async function confirmAtOnce(db: Db, follow: Follow, actor: Actor): Promise<ChannelToWake | null> {
  if (listsOf(rulesOf(follow.options)).length > 0) return null;
  const { entry } = await newestPassing(db, follow.feedId, follow.options);
  return queueConfirmation(db, follow, actor, entry ?? "nothing");
}

/** Announces a new follow that `confirmAtOnce` did not, after its transaction. */
export async function confirmAfterFiltering(store: Store, follow: Follow, actor: Actor): Promise<ChannelToWake[]> {
  const { entry, timedOut } = await newestPassing(store.db, follow.feedId, follow.options);
  return store.write(async (db) => {
    await lockFollow(db, follow);
    if ((await listFollows(db, { id: follow.id })).length === 0) return [];
    // If a check has queued entries while the filter was tried, the sample could be one of them.
    const overtaken = (await countQueuedSince(db, follow.id, 0)).queued > 0;
    return [await queueConfirmation(db, follow, actor, overtaken || timedOut ? "unknown" : (entry ?? "nothing"))];
  });
}

function queueConfirmation(
  db: Db,
  follow: Follow,
  actor: Actor,
  found: { entryId: number; article: string | null } | "nothing" | "unknown",
): Promise<ChannelToWake> {
  const outlook = outlookOf(follow.options, typeof found === "string" ? found : "sample");
  const lead: Block[] = [{ kind: "text", text: [`${actor.name} followed `, announcedName(follow), `. ${outlook}`] }];
  const post = typeof found === "string" ? { kind: "notice" as const } : { kind: "sample" as const, ...found };
  return queueExtraPost(db, follow.channel, { ...post, followId: follow.id, lead }, Date.now());
}

function outlookOf(options: FollowOptions, found: "sample" | "nothing" | "unknown"): string {
  const arrive = options.digest ? `arrive here in a digest ${describeSchedule(options.digest)}` : "arrive here";
  const filtered = isFiltered(options);
  const promise = `New entries ${filtered ? "that pass its filter " : ""}will ${arrive}`;
  if (found === "unknown") return `${promise}.`;
  if (found === "sample") return `${promise}, like ${filtered ? "this one" : "its latest"}:`;
  return filtered
    ? `Nothing in it passes the filter for now; new entries that do will ${arrive}.`
    : `It is empty for now; new entries will ${arrive}.`;
}

/** Posts the newest entry that passes the follow's filter or, if none does, the newest entry of all. */
export async function sendTestPost(
  { store, jobs }: AnnounceServices,
  actor: Actor,
  follow: Follow,
  channel: ChannelRef,
): Promise<"queued" | "queued-despite-filter" | "no-entry" | "timed-out" | "too-many"> {
  if (!(await store.write((db) => consumeExtraPostLimit(db, actor.account, Date.now())))) return "too-many";
  const { entry: passing, timedOut } = await newestPassing(
    store.db,
    follow.feedId,
    follow.options,
    TEST_POST_SEARCH_MS,
  );
  if (timedOut) return "timed-out";
  const entry = passing ?? (await newestPassing(store.db, follow.feedId, {})).entry;
  if (!entry) return "no-entry";
  const lead: Block[] = [{ kind: "note", text: `A test post by ${actor.name}` }];
  const post = { kind: "test" as const, entryId: entry.entryId, followId: follow.id, lead };
  wakeChannels(jobs, [await store.write((db) => queueExtraPost(db, channel, post, Date.now()))]);
  return passing ? "queued" : "queued-despite-filter";
}

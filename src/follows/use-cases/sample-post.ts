import type { Block } from "../../chat/message.ts";
import type { ChannelRef } from "../../chat/refs.ts";
import { describeSchedule } from "../../options/digest/schedule.ts";
import { isFiltered } from "../../options/filter/rules.ts";
import type { FollowOptions } from "../../options/options.ts";
import { countQueuedSince } from "../../posts/counts.ts";
import { type ChannelToWake, queueExtraPost, wakeChannels } from "../../posts/queue.ts";
import type { Store } from "../../store/store.ts";
import { SECOND } from "../../time.ts";
import { newestPassing } from "../filter-preview.ts";
import { type Follow, listFollows, lockFollow } from "../follows.ts";
import { type Actor, type AnnounceServices, boldName } from "./announce.ts";
import { consumeExtraPostLimit } from "./channel-flood.ts";

const TEST_POST_SEARCH_MS = 10 * SECOND;

/** Announces a new follow with the newest entry that passes its filter, or with a plain notice if none does. */
export async function queueSamplePost(store: Store, follow: Follow, actor: Actor): Promise<ChannelToWake[]> {
  const { entry, timedOut } = await newestPassing(store.db, follow.feedId, follow.options);
  return store.write(async (db) => {
    await lockFollow(db, follow);
    if ((await listFollows(db, { id: follow.id })).length === 0) return [];
    // If a check has queued entries while the filter was tried, the sample could be one of them.
    const overtaken = (await countQueuedSince(db, follow.id, 0)) > 0;
    const sample = overtaken ? null : entry;
    const outlook = outlookOf(follow.options, sample ? "sample" : timedOut || overtaken ? "unknown" : "nothing");
    const lead: Block[] = [{ kind: "text", text: [`${actor.name} followed `, boldName(follow), `. ${outlook}`] }];
    const kind = sample ? "sample" : "notice";
    return [await queueExtraPost(db, follow.channel, { ...sample, followId: follow.id, lead, kind }, Date.now())];
  });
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

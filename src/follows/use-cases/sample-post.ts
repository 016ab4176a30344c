import type { Block } from "../../chat/message.ts";
import type { ChannelRef } from "../../chat/refs.ts";
import { describeSchedule } from "../../options/digest/schedule.ts";
import { isFiltered } from "../../options/filter/filter.ts";
import { type ChannelToWake, queueExtraPost, wakeChannels } from "../../posts/queue.ts";
import type { Db } from "../../store/tables.ts";
import { newestPassing } from "../filter-preview.ts";
import type { Follow } from "../follows.ts";
import { type Actor, type AnnounceServices, boldName } from "./announce.ts";

/** Announces a new follow with the newest entry that passes its filter, or with a plain notice if none does. */
export async function queueSamplePost(db: Db, follow: Follow, actor: Actor, now: number): Promise<ChannelToWake> {
  const { options } = follow;
  const sample = await newestPassing(db, follow.feedId, options);
  const arrive = options.digest ? `arrive here in a digest ${describeSchedule(options.digest)}` : "arrive here";
  const filtered = isFiltered(options);
  const outlook = sample
    ? `New entries ${filtered ? "that pass its filter " : ""}will ${arrive}, like ${filtered ? "this one" : "its latest"}:`
    : filtered
      ? `Nothing in it passes the filter for now; new entries that do will ${arrive}.`
      : `It is empty for now; new entries will ${arrive}.`;
  const lead: Block[] = [{ kind: "text", text: [`${actor.name} followed `, boldName(follow), `. ${outlook}`] }];
  const kind = sample ? "sample" : "notice";
  return queueExtraPost(db, follow.channel, { ...sample, followId: follow.id, lead, kind }, now);
}

/** Posts the newest entry that passes the follow's filter or, if none does, the newest entry of all. */
export async function sendTestPost(
  { store, jobs }: AnnounceServices,
  actor: Actor,
  follow: Follow,
  channel: ChannelRef,
): Promise<"queued" | "queued-despite-filter" | "no-entry"> {
  const passing = await newestPassing(store.db, follow.feedId, follow.options);
  const entry = passing ?? (await newestPassing(store.db, follow.feedId, {}));
  if (!entry) return "no-entry";
  const lead: Block[] = [{ kind: "note", text: `A test post by ${actor.name}` }];
  const post = { kind: "test" as const, entryId: entry.entryId, followId: follow.id, lead };
  wakeChannels(jobs, [await store.write((db) => queueExtraPost(db, channel, post, Date.now()))]);
  return passing ? "queued" : "queued-despite-filter";
}

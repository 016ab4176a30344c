import type { Block } from "../../chat/message.ts";
import type { Core } from "../../core.ts";
import type { JobKey, JobType } from "../../jobs/jobs.ts";
import { type FeedFilter, isCostly, judgeOnEventLoop, judgeOnThread, lineOf } from "../../options/filter/judge.ts";
import { type FilterRules, rulesKey, rulesOf } from "../../options/filter/rules.ts";
import type { Judged } from "../../options/filter/worker.ts";
import { readOptions } from "../../options/options.ts";
import { queueExtraPost, wakeChannels } from "../../posts/queue.ts";
import { applyVerdicts, dropUnfiltered, setFilterTime } from "../../posts/transitions.ts";
import { nextUnfiltered, type UnfilteredPost } from "../../posts/unfiltered.ts";
import type { Db } from "../../store/tables.ts";
import { pluralize } from "../../text/plural.ts";
import { MINUTE } from "../../time.ts";
import { type Follow, listFollows, lockFollow } from "../follows.ts";
import { limitFilteredBurst } from "../limits/flood.ts";
import { announcedName } from "../use-cases/announce.ts";
import { loadFilterInputs } from "./filter-inputs.ts";

const NAME = "filter";
const POSTS_PER_JOB = 25;
/** How long one follow's filter may work on the entries of one check. Waiting for a turn does not count. */
export const MAX_FILTER_MS = 10 * MINUTE;

function jobKey(channelId: number, server: string, rules: FilterRules): JobKey {
  return { key: String(channelId), group: `${server} ${lineOf(rules)}` };
}

/** Judges the posts that were queued unfiltered. A job is keyed by channel, and takes one turn, oldest posts first. */
export function filterJob({ store, jobs, log }: Pick<Core, "store" | "jobs" | "log">): JobType<JobKey> {
  /** Null if the worker thread failed on the entry, which another try would only repeat. */
  async function judgeCostly(filter: FeedFilter, post: UnfilteredPost, signal: AbortSignal): Promise<Judged | null> {
    const [input] = await loadFilterInputs(store.db, [post.entryId]);
    try {
      return input ? await judgeOnThread(filter, input, signal) : null;
    } catch (err) {
      if (!signal.aborted) log.warn({ err, follow: post.followId }, "A filter failed on an entry");
      return null;
    }
  }

  return {
    name: NAME,
    concurrency: 4,
    async due() {
      const waiting = store.db.selectFrom("posts").select("followId").where("filterMs", "is not", null);
      const follows = await store.db
        .selectFrom("follows")
        .innerJoin("channels", "channels.id", "follows.channelId")
        .select(["channelId", "platform", "server", "options"])
        .where("follows.id", "in", waiting)
        .execute();
      return follows.map(({ channelId, platform, server, options }) =>
        jobKey(channelId, server, rulesOf(readOptions(options, platform))),
      );
    },
    async run(key, signal, slot) {
      const posts = await nextUnfiltered(store.db, Number(key), POSTS_PER_JOB);
      const [first] = posts;
      const [follow] = first ? await listFollows(store.db, { id: first.followId }) : [];
      if (!first || !follow) return;
      const filter = { feedId: follow.feedId, rules: rulesOf(follow.options) };
      let judged: Judged | null;
      if (isCostly(filter)) {
        // Jobs that wait for the worker thread must not keep cheap filters from starting.
        slot?.release();
        judged = await judgeCostly(filter, first, signal);
      } else {
        const entryIds = posts.map(({ entryId }) => entryId);
        judged = await judgeOnEventLoop(filter, await loadFilterInputs(store.db, entryIds));
      }
      if (signal.aborted) return;
      await store.write((db) => recordTurn(db, follow, first, posts, judged));
      wakeChannels(jobs, [{ platform: follow.channel.platform, channelId: follow.channelId }]);
      jobs.wake(NAME, [jobKey(follow.channelId, follow.channel.server, filter.rules)]);
    },
  };
}

/** Stores nothing if the follow's filter has changed since it was read: the next job judges by the new one. */
async function recordTurn(
  db: Db,
  before: Follow,
  first: UnfilteredPost,
  posts: UnfilteredPost[],
  judged: Judged | null,
): Promise<void> {
  await lockFollow(db, before);
  const [follow] = await listFollows(db, { id: before.id });
  if (!follow || rulesKey(rulesOf(follow.options)) !== rulesKey(rulesOf(before.options))) return;
  await applyVerdicts(db, posts, judged?.verdicts ?? []);
  const spentMs = first.filterMs + Math.ceil(judged?.ms ?? 0);
  if (judged && spentMs < MAX_FILTER_MS) await setFilterTime(db, first, spentMs);
  else await giveUp(db, follow, first);
  await limitFilteredBurst(db, follow.feedId, first, Date.now());
}

async function giveUp(db: Db, follow: Follow, first: UnfilteredPost): Promise<void> {
  const dropped = await dropUnfiltered(db, first);
  if (dropped === 0) return;
  const text = [
    `I left out ${pluralize(dropped, "new entry", "new entries")} of `,
    announcedName(follow),
    ", because its filter takes too long. Use fewer or smaller patterns, or plain words.",
  ];
  const lead: Block[] = [{ kind: "text", text }];
  await queueExtraPost(db, follow.channel, { kind: "notice", followId: follow.id, lead }, Date.now());
}

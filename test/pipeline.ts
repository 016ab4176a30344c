// Checks, queues and sends in one process, with no servers and no scheduler, so that a test decides each step's order.

import { onTestFinished } from "vitest";
import type { Outgoing, Platform, SendResult } from "../src/chat/platform.ts";
import { type ChannelRef, formatChannel } from "../src/chat/refs.ts";
import { drainJob } from "../src/delivery/drain-job.ts";
import { prepareDocument } from "../src/feeds/entries/record.ts";
import { findFeed } from "../src/feeds/feeds.ts";
import { changeOptions, setPaused } from "../src/follows/change.ts";
import { filterAhead } from "../src/follows/filtering/filter-ahead.ts";
import { filterJob } from "../src/follows/filtering/filter-job.ts";
import { type Follow, inChannel, listFollows, removeFollow } from "../src/follows/follows.ts";
import { importFeeds } from "../src/follows/import.ts";
import { type FollowSnapshot, restoreFollow, snapshotFollow } from "../src/follows/undo.ts";
import { keyOf } from "../src/jobs/jobs.ts";
import type { FollowOptions } from "../src/options/options.ts";
import { recordCheck } from "../src/polling/record-check.ts";
import { readSettings } from "../src/settings/settings.ts";
import type { Entry } from "../src/sources/feed.ts";
import type { CheckResult } from "../src/sources/fetcher.ts";
import type { Store } from "../src/store/store.ts";
import { EPOCH } from "./feeds/entry.ts";
import { silentLog } from "./log.ts";
import { memoryStore } from "./store/memory.ts";

export const CHANNEL: ChannelRef = { platform: "slack", server: "T1", id: "C1" };
export const DAILY: FollowOptions = { digest: { every: "daily", weekday: 1, minutes: 540, zone: "UTC" } };

export async function startPipeline(given?: Store) {
  const store = given ?? (await memoryStore());
  onTestFinished(() => store.close());
  const settings = readSettings({ POST_GAP: "0s" });
  const sent: { channel: string; outgoing: Outgoing }[] = [];

  async function check(url: string, result: CheckResult) {
    const feed = (await findFeed(store.db, url))!;
    const document =
      result.kind === "feed" ? await filterAhead(store.db, feed.id, await prepareDocument(result.feed)) : null;
    await store.write((db) => recordCheck(db, feed, result, document, settings, Date.now()));
  }

  function serve(url: string, entries: Entry[], title: string | null = null) {
    const validators = { etag: null, lastModified: null, bodyHash: null };
    return check(url, { kind: "feed", url, validators, freshForMs: null, feed: { title, site: null, entries } });
  }

  return {
    store,
    settings,
    check,
    serve,
    /** Follows a feed that is empty so far, since before the dates that `entry` gives. */
    async follow(url: string, options: FollowOptions = {}, channel = CHANNEL): Promise<Follow> {
      await importFeeds(store, { channel, feeds: [{ url, title: null }], spreadMs: 0 });
      const feed = (await findFeed(store.db, url))!;
      if (!feed.primed) await serve(url, []);
      const [follow] = await listFollows(store.db, { ...inChannel(channel), feedId: feed.id });
      await store.write((db) => changeOptions(db, follow!.id, options, Date.now()));
      await store.db.updateTable("follows").set({ activeSince: EPOCH }).where("id", "=", follow!.id).execute();
      return follow!;
    },
    pause: ({ id }: Follow, paused = true) => store.write((db) => setPaused(db, id, paused, Date.now())),
    unfollow: ({ id }: Follow, now = Date.now()) =>
      store.write(async (db) => {
        const [follow] = await listFollows(db, { id });
        const snapshot = await snapshotFollow(db, follow!);
        await removeFollow(db, follow!, now);
        return snapshot;
      }),
    undo: (snapshot: FollowSnapshot) => store.write((db) => restoreFollow(db, snapshot, Date.now())),
    /** Makes the digests due, without touching the posts of paused follows. */
    async digestTime() {
      const waiting = store.db.updateTable("posts").where("dueAt", ">", 0).where("dueAt", "<", 8e15);
      await waiting.set({ dueAt: Date.now() }).execute();
    },
    /** Judges the posts that were queued unfiltered, in at most this many turns for each channel. */
    async filter(turns = Number.POSITIVE_INFINITY) {
      const job = filterJob({ store, log: silentLog, jobs: { wake() {} } } as never);
      for (let turn = 0; turn < turns; turn++) {
        const due = await job.due(Date.now());
        if (due.length === 0) return;
        for (const key of due) await job.run(keyOf(key), new AbortController().signal);
      }
    },
    /** Sends all that is due. `first` answers the first send in place of the platform. */
    async drain(first?: () => Promise<SendResult>) {
      let answer = first;
      const sender = {
        pace: { gapMs: 0, per: "bot" },
        lateArrival: { waitMs: 0, searchGapsMs: [] },
        find: async () => ({ kind: "absent" }),
        async send(channel: ChannelRef, outgoing: Outgoing): Promise<SendResult> {
          const special = answer;
          answer = undefined;
          const result = (await special?.()) ?? { kind: "sent", messageId: `m${sent.length}` };
          if (result.kind === "sent") sent.push({ channel: formatChannel(channel), outgoing });
          return result;
        },
      };
      const core = { store, settings, log: silentLog, jobs: { wake() {} } };
      const job = drainJob(core as never, { name: "slack", sender } as unknown as Platform);
      await store.db.updateTable("channels").set({ readyAt: 0 }).execute();
      for (const key of await job.due(Date.now())) await job.run(keyOf(key), new AbortController().signal);
    },
    /** For each message sent, the titles of the entries in it. */
    titles: () => sent.map(({ outgoing }) => [...new Set(JSON.stringify(outgoing.message).match(/Title \d+/g))]),
    sent,
  };
}

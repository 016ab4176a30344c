import type { Caller } from "../../../src/chat/bot.ts";
import { type Block, say, type Text } from "../../../src/chat/message.ts";
import type { Core } from "../../../src/core.ts";
import { findFeed } from "../../../src/feeds/feeds.ts";
import { setPaused } from "../../../src/follows/change.ts";
import { newestPassing } from "../../../src/follows/filter-preview.ts";
import { type Follow, listFollows, removeFollow } from "../../../src/follows/follows.ts";
import { consumeFetchLimit } from "../../../src/follows/limits.ts";
import { fetchFeed, storeCheckResult } from "../../../src/polling/check.ts";
import { countQueuedSince } from "../../../src/posts/counts.ts";
import { queuePost, wakeChannels } from "../../../src/posts/queue.ts";
import { pluralize } from "../../../src/text/plural.ts";
import { type Action, orRefuse } from "../../command.ts";
import { changeAndTell, named } from "../tell.ts";
import { elsewhere, managedFollow } from "../visibility.ts";
import { followPanel } from "./follow-panel.ts";
import { ACTIONS, EVERYWHERE, readView } from "./ids.ts";
import { followsIn, listPage } from "./list.ts";
import { ownAmong } from "./lost.ts";

const edit: Action = {
  name: ACTIONS.edit,
  async run({ caller, args: [id, ...view] }, { store: { db } }) {
    const follow = await managedFollow(db, caller, id);
    return { kind: "update", message: await followPanel(db, caller, follow, readView(view)) };
  },
};

/** A button that does something to a follow, then shows its list or panel afresh under the sentence that it gives. */
function deed(name: string, act: (follow: Follow, caller: Caller, core: Core) => Promise<Text>): Action {
  return {
    name,
    async run({ caller, args: [id, from, ...rest] }, core) {
      const { db } = core.store;
      const [follow, view] = [await managedFollow(db, caller, id), readView(rest)];
      const lead = say(await act(follow, caller, core)).blocks;
      const [after] = from === "panel" ? await listFollows(db, { id: follow.id }) : [];
      const message = await (after ? followPanel(db, caller, after, view, lead) : listPage(db, caller, view, lead));
      return { kind: "update", message };
    },
  };
}

const pause = deed(ACTIONS.pause, async (follow, caller, core) => {
  await changeAndTell(core, caller, follow.channel, async (db, now) =>
    (await setPaused(db, follow.id, true, now)) ? ["paused ", named(follow), "."] : null,
  );
  return ["Paused ", named(follow), ". What it publishes meanwhile will not be posted."];
});

const resume = deed(ACTIONS.resume, async (follow, caller, core) => {
  const resumed = await changeAndTell(core, caller, follow.channel, async (db, now) =>
    (await setPaused(db, follow.id, false, now)) ? ["resumed ", named(follow), "."] : null,
  );
  // What the first check finds is backlog, so it is made before the answer promises anything.
  const feed = await findFeed(core.store.db, follow.feed.url);
  if (resumed && !feed?.primed) await check(follow, caller, core);
  const [after] = await listFollows(core.store.db, { id: follow.id });
  if (after?.paused) return [named(follow), " stays paused: its site still says that the feed is gone for good."];
  return ["Resumed ", named(follow), ". Entries from now on will be posted."];
});

const postLatest = deed(ACTIONS.test, async (follow, caller, { store, jobs }) => {
  const channel = orRefuse(await caller.directory.prepare(follow.channel));
  const passing = await newestPassing(store.db, follow.feedId, follow.options);
  const entry = passing ?? (await newestPassing(store.db, follow.feedId, {}));
  if (!entry) return [named(follow), " has no entry to post yet."];
  const lead: Block[] = [{ kind: "note", text: `A test post by ${caller.name}` }];
  const post = { kind: "test" as const, entryId: entry.entryId, followId: follow.id, lead };
  wakeChannels(jobs, [await store.write((db) => queuePost(db, channel, post, Date.now()))]);
  const caveat = passing ? "" : " The filter would have left it out, as it would all the others.";
  return ["The latest entry is on its way", ...elsewhere(caller, channel), `, and pings nobody.${caveat}`];
});

async function check(follow: Follow, caller: Caller, core: Core): Promise<Text> {
  const { store, fetcher, settings } = core;
  const feed = await findFeed(store.db, follow.feed.url);
  if (!feed?.nextCheckAt) return [named(follow), " is paused. Resume it first."];
  const tooFast = await consumeFetchLimit(store, caller.account, settings.MAX_FETCHES_PER_MINUTE);
  if (tooFast) return tooFast;
  const since = Date.now();
  const result = await fetchFeed(fetcher, store.db, feed);
  await storeCheckResult(core, feed, result);
  if (result.kind === "failed") return ["I could not read ", named(follow), " just now."];
  const queued = await countQueuedSince(store.db, follow.id, since);
  const fate = follow.options.digest ? "for the next digest" : "to post";
  const news = queued > 0 ? `${pluralize(queued, "new entry", "new entries")} ${fate}` : "nothing new to post";
  return ["Checked ", named(follow), `: ${news}.`];
}

const dropLost: Action = {
  name: ACTIONS.drop,
  async run({ caller, args }, { store }) {
    const own = ownAmong((await followsIn(store.db, caller, EVERYWHERE)).lost ?? [], caller);
    for (const follow of own) await store.write((db) => removeFollow(db, follow, Date.now()));
    const lead = say(`Deleted ${pluralize(own.length, "suspended follow")}.`).blocks;
    return { kind: "update", message: await listPage(store.db, caller, readView(args), lead) };
  },
};

export const deeds: Action[] = [edit, pause, resume, deed(ACTIONS.check, check), postLatest, dropLost];

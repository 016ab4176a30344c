import type { Caller } from "../../../src/chat/bot.ts";
import { say, type Text } from "../../../src/chat/message.ts";
import type { Core } from "../../../src/core.ts";
import { type Follow, listFollows } from "../../../src/follows/follows.ts";
import { boldName } from "../../../src/follows/use-cases/announce.ts";
import { pauseFollow } from "../../../src/follows/use-cases/edit.ts";
import { sendTestPost } from "../../../src/follows/use-cases/sample-post.ts";
import { unfollowSilently } from "../../../src/follows/use-cases/unfollow.ts";
import { checkNow, resumeFollow } from "../../../src/polling/check-now.ts";
import { pluralize } from "../../../src/text/plural.ts";
import { type Action, orRefuse } from "../../command.ts";
import { inOtherChannel, requireManagedFollow } from "../visibility.ts";
import { followPanel } from "./follow-panel.ts";
import { ACTIONS, ALL_CHANNELS, parsePosition } from "./ids.ts";
import { followsIn, listPage } from "./list.ts";
import { deletableBy } from "./unreachable.ts";

const edit: Action = {
  name: ACTIONS.edit,
  async run({ caller, args: [id, ...position] }, { store: { db } }) {
    const follow = await requireManagedFollow(db, caller, id);
    return { kind: "update", message: await followPanel(db, caller, follow, parsePosition(position)) };
  },
};

/** A button that runs `handle` on a follow, then redraws the list or panel under the sentence that `handle` returns. */
function followAction(name: string, handle: (follow: Follow, caller: Caller, core: Core) => Promise<Text>): Action {
  return {
    name,
    async run({ caller, args: [id, from, ...rest] }, core) {
      const { db } = core.store;
      const [follow, position] = [await requireManagedFollow(db, caller, id), parsePosition(rest)];
      const lead = say(await handle(follow, caller, core)).blocks;
      const [after] = from === "panel" ? await listFollows(db, { id: follow.id }) : [];
      const message = await (after
        ? followPanel(db, caller, after, position, lead)
        : listPage(db, caller, position, lead));
      return { kind: "update", message };
    },
  };
}

const pause = followAction(ACTIONS.pause, async (follow, caller, core) => {
  await pauseFollow(core, caller, follow);
  return ["Paused ", boldName(follow), ". What it publishes meanwhile will not be posted."];
});

const resume = followAction(ACTIONS.resume, async (follow, caller, core) =>
  (await resumeFollow(core, caller, follow)) === "gone"
    ? [boldName(follow), " stays paused: its site still says that the feed is gone for good."]
    : ["Resumed ", boldName(follow), ". Entries from now on will be posted."],
);

const postLatest = followAction(ACTIONS.test, async (follow, caller, core) => {
  const channel = orRefuse(await caller.directory.prepare(follow.channel));
  const result = await sendTestPost(core, caller, follow, channel);
  if (result === "too-many") return "You have made many test posts and changes just now. Try again in a minute.";
  if (result === "no-entry") return [boldName(follow), " has no entry to post yet."];
  if (result === "timed-out")
    return [
      "The filter of ",
      boldName(follow),
      " is too slow to find an entry that passes, so nothing was posted. Use fewer or smaller patterns.",
    ];
  const caveat = result === "queued" ? "" : " The filter would have left it out, as it would all the others.";
  return ["The latest entry is on its way", ...inOtherChannel(caller, channel), `, and pings nobody.${caveat}`];
});

const check = followAction(ACTIONS.check, async (follow, caller, core) => {
  const result = await checkNow(core, caller.account, follow);
  switch (result.kind) {
    case "paused":
      return [boldName(follow), " is paused. Resume it first."];
    case "refused":
      return result.reason;
    case "failed":
      return ["I could not read ", boldName(follow), " just now."];
    case "checked": {
      const onceJudged = follow.options.digest ? "for the next digest" : "to post";
      const destination = result.unfiltered > 0 ? "for its filter to judge" : onceJudged;
      const entries = `${pluralize(result.queued, "new entry", "new entries")} ${destination}`;
      return ["Checked ", boldName(follow), `: ${result.queued > 0 ? entries : "nothing new to post"}.`];
    }
  }
});

const deleteUnreachable: Action = {
  name: ACTIONS.drop,
  async run({ caller, args }, { store }) {
    const own = deletableBy((await followsIn(store.db, caller, ALL_CHANNELS)).unreachable ?? [], caller);
    for (const follow of own) await unfollowSilently(store, follow);
    const lead = say(`Deleted ${pluralize(own.length, "suspended follow")}.`).blocks;
    return { kind: "update", message: await listPage(store.db, caller, parsePosition(args), lead) };
  },
};

export const panelActions: Action[] = [edit, pause, resume, check, postLatest, deleteUnreachable];

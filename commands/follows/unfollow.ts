import type { Caller, Reply } from "../../src/chat/bot.ts";
import { controlId } from "../../src/chat/control-id.ts";
import { type Control, type Message, say } from "../../src/chat/message.ts";
import type { Core } from "../../src/core.ts";
import { type Follow, inChannel, listFollows, removeFollow } from "../../src/follows/follows.ts";
import { followQuota } from "../../src/follows/limits.ts";
import { type FollowSnapshot, restoreFollow, snapshotFollow } from "../../src/follows/undo.ts";
import { loadControlState, saveControlState } from "../../src/store/control-state.ts";
import { type Action, answer, type Command, Refusal } from "../command.ts";
import { requireManage } from "../permission.ts";
import { matchFollows, suggestedId } from "./match.ts";
import { ACTIONS, backButton, readView } from "./panel/ids.ts";
import { changeAndTell, named } from "./tell.ts";
import { channelAsSubject, choiceOf, elsewhere, managedFollow, orItsForum, suggestFollows } from "./visibility.ts";

export const unfollow: Command = {
  name: "unfollow",
  description: "Stop posting a feed in this channel",
  permission: "manage",
  example: "example.com",
  options: [
    { name: "feed", kind: "text", suggests: true, description: "Its name or address" },
    { name: "channel", kind: "channel", description: "Another channel or a forum that follows it" },
  ],
  async run({ caller, channel: typedIn, values: { feed = "" } }, core) {
    const stop = async (follow: Follow): Promise<Reply> => ({
      kind: "message",
      message: await stopFollowing(follow, [], caller, core),
    });
    const id = suggestedId(feed);
    if (id) return stop(await managedFollow(core.store.db, caller, id));
    const channel = await orItsForum(core.store.db, caller, typedIn);
    const follows = await listFollows(core.store.db, inChannel(channel));
    if (follows.length === 0) return answer([channelAsSubject(caller, channel), " follows no feeds."]);
    const { exact, matches } = matchFollows(follows, feed);
    const [only, other] = matches;
    if (only && !other && feed && (exact || feed.length >= 3)) return stop(only);
    return only
      ? picker("Which feed shall I stop posting?", matches)
      : picker("No feed here has that name or address. Is it one of these?", follows);
  },
  suggest: (_, typed, caller, { store }) => suggestFollows(store.db, caller, typed, "manage"),
};

/** From the picker, or from a button that also says which list to go back to. */
export const unfollowChosen: Action = {
  name: ACTIONS.unfollow,
  async run({ caller, args: [id, ...view], choice }, core) {
    const follow = await managedFollow(core.store.db, caller, choice ?? id);
    const back = view.length > 0 ? [backButton(readView(view))] : [];
    return { kind: "update", message: await stopFollowing(follow, back, caller, core) };
  },
};

export const undoUnfollow: Action = {
  name: "refollow",
  async run({ caller, args }, core) {
    const keepsake = await loadControlState<FollowSnapshot>(core.store.db, caller.account, args[0], Date.now());
    if (!keepsake) throw new Refusal(["It is too late to undo that. Use ", { kind: "command", name: "follow" }, "."]);
    const { channel } = keepsake;
    await requireManage(caller, channel);
    const room = await followQuota(core.store.db, channel, caller.account, core.settings);
    if (room.left === 0) throw new Refusal(room.refusal);
    const restored = await changeAndTell(core, caller, channel, async (db, now) =>
      (await restoreFollow(db, keepsake, now)) ? ["brought back ", named(keepsake), "."] : null,
    );
    const state = restored ? " is back, with its options." : " is already followed again.";
    const back = backButton({ where: channel.id, page: 0, search: "" });
    return { kind: "update", message: withControls(say([named(keepsake), state]), [back]) };
  },
};

async function stopFollowing(follow: Follow, others: Control[], caller: Caller, core: Core): Promise<Message> {
  let memo = "";
  const removed = await changeAndTell(core, caller, follow.channel, async (db, now) => {
    const keepsake = await snapshotFollow(db, follow);
    if (!(await removeFollow(db, follow, now))) return null;
    memo = await saveControlState(db, caller.account, keepsake, now);
    return ["unfollowed ", named(follow), "."];
  });
  if (!removed) throw new Refusal("That feed is no longer followed.");
  const where = elsewhere(caller, follow.channel);
  const undo: Control = { kind: "button", id: controlId(undoUnfollow.name, memo), label: "Undo" };
  const text = ["Unfollowed ", named(follow), ...where, ". Whatever people saved from it stays."];
  return withControls(say(text), [undo, ...others]);
}

function picker(question: string, follows: Follow[]): Reply {
  const choices = follows.slice(0, 25).map(choiceOf);
  const more = follows.length > 25 ? ` These are 25 of ${follows.length}; type part of a name to see others.` : "";
  const menu: Control = { kind: "menu", id: controlId(unfollowChosen.name), placeholder: "Choose a feed…", choices };
  return { kind: "message", message: withControls(say(question + more), [menu]) };
}

function withControls({ blocks }: Message, controls: Control[]): Message {
  return { blocks: [...blocks, { kind: "controls", controls }] };
}

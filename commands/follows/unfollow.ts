import type { Caller, Reply } from "../../src/chat/bot.ts";
import { controlId } from "../../src/chat/control-id.ts";
import { type Control, type Message, say } from "../../src/chat/message.ts";
import { PLATFORM_TRAITS } from "../../src/chat/traits.ts";
import type { Core } from "../../src/core.ts";
import { type Follow, inChannel, listFollows } from "../../src/follows/follows.ts";
import type { FollowSnapshot } from "../../src/follows/undo.ts";
import { boldName } from "../../src/follows/use-cases/announce.ts";
import { undoUnfollow, unfollow } from "../../src/follows/use-cases/unfollow.ts";
import { loadControlState } from "../../src/store/control-state.ts";
import { type Action, answer, type Command, Refusal } from "../command.ts";
import { requireManage } from "../permission.ts";
import { matchFollows, suggestedId, unquote } from "./match.ts";
import { offerFollows, pickFollow, withControls } from "./offer.ts";
import { ACTIONS, backButton, parsePosition } from "./panel/ids.ts";
import { ALL, askToUnfollowAll } from "./unfollow-all.ts";
import {
  channelAsSubject,
  inOtherChannel,
  requireManagedFollow,
  resolveManagedForum,
  suggestFollows,
} from "./visibility.ts";

export const unfollowCommand: Command = {
  name: "unfollow",
  description: "Stop posting a feed in this channel",
  permission: "manage",
  example: "example.com",
  options: [
    { name: "feed", kind: "text", suggests: true, description: "Its name or address, or all" },
    { name: "channel", kind: "channel", description: "Another channel or a forum that follows it" },
  ],
  async run({ caller, channel: requested, values: { feed = "" } }, core) {
    const stop = async (follow: Follow): Promise<Reply> => ({
      kind: "message",
      message: await unfollowAndReply(follow, [], caller, core),
    });
    const action = controlId(unfollowChosen.name);
    const offer = (lead: string, follows: Follow[]): Reply =>
      offerFollows(`${lead} that name or address.`, follows, action, { label: "Unfollow", style: "danger" });
    const id = suggestedId(feed);
    if (id && PLATFORM_TRAITS[caller.channel.platform].autocompletes)
      return stop(await requireManagedFollow(core.store.db, caller, id));
    const channel = await resolveManagedForum(core.store.db, caller, requested);
    const follows = await listFollows(core.store.db, inChannel(channel));
    const { exact, matches } = matchFollows(follows, feed);
    // Where there is no autocomplete, the user wrote “#12”, and may not mean the follow with that id.
    if (id && matches.length === 0)
      return offer("No feed here has", [await requireManagedFollow(core.store.db, caller, id)]);
    if (follows.length === 0) return answer([channelAsSubject(caller, channel), " follows no feeds."]);
    if (unquote(feed).toLowerCase() === ALL) return askToUnfollowAll(channel, follows, caller, core);
    if (!feed) return pickFollow("Which feed shall I stop posting?", follows, action);
    const [first, second] = matches;
    if (!first) return pickFollow("No feed here has that name or address. Is it one of these?", follows, action);
    if (exact && !second) return stop(first);
    return offer(exact ? "Several feeds here have" : "No feed here has exactly", matches);
  },
  async suggest(_, typed, caller, { store }) {
    const follows = await suggestFollows(store.db, caller, typed, "manage");
    // Enter takes the first suggestion, which for “all” must not be a feed with those letters in its name.
    const all = unquote(typed).toLowerCase() === ALL ? [{ label: "All feeds of the channel", value: ALL }] : [];
    return [...all, ...follows].slice(0, 25);
  },
};

/** Handles the picker's menu, and the Unfollow button, whose id also holds the list page to return to. */
export const unfollowChosen: Action = {
  name: ACTIONS.unfollow,
  async run({ caller, args: [id, ...position], choice }, core) {
    const follow = await requireManagedFollow(core.store.db, caller, choice ?? id);
    const back = position.length > 0 ? [backButton(parsePosition(position))] : [];
    return { kind: "update", message: await unfollowAndReply(follow, back, caller, core) };
  },
};

export const undoAction: Action = {
  name: "refollow",
  async run({ caller, args }, core) {
    const snapshot = await loadControlState<FollowSnapshot>(core.store.db, caller.account, args[0], Date.now());
    if (!snapshot) throw new Refusal(["It is too late to undo that. Use ", { kind: "command", name: "follow" }, "."]);
    const { channel } = snapshot;
    await requireManage(caller, channel);
    const result = await undoUnfollow(core, caller, snapshot);
    if (result.kind === "refused") throw new Refusal(result.reason);
    const state = result.kind === "restored" ? " is back, with its options." : " is already followed again.";
    const back = backButton({ where: channel.id, page: 0, search: "" });
    return { kind: "update", message: withControls(say([boldName(snapshot), state]), [back]) };
  },
};

async function unfollowAndReply(follow: Follow, others: Control[], caller: Caller, core: Core): Promise<Message> {
  const snapshotId = await unfollow(core, caller, follow);
  if (!snapshotId) throw new Refusal("That feed is no longer followed.");
  const where = inOtherChannel(caller, follow.channel);
  const undo: Control = { kind: "button", id: controlId(undoAction.name, snapshotId), label: "Undo" };
  const text = ["Unfollowed ", boldName(follow), ...where, ". Whatever people saved from it stays."];
  return withControls(say(text), [undo, ...others]);
}

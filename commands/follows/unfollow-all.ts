// `/unfollow all`: the question, its two answers, and Undo.
import type { Caller, Reply } from "../../src/chat/bot.ts";
import { controlId } from "../../src/chat/control-id.ts";
import { say } from "../../src/chat/message.ts";
import type { ChannelRef } from "../../src/chat/refs.ts";
import type { Core } from "../../src/core.ts";
import { type Follow, inChannel, listFollows } from "../../src/follows/follows.ts";
import type { BulkSnapshot } from "../../src/follows/undo.ts";
import { undoUnfollowMany, unfollowMany } from "../../src/follows/use-cases/unfollow.ts";
import { loadControlState, saveControlState } from "../../src/store/control-state.ts";
import { pluralize } from "../../src/text/plural.ts";
import { type Action, Refusal } from "../command.ts";
import { requireManage } from "../permission.ts";
import { followMenu, withControls } from "./offer.ts";
import { ACTIONS, type Button, backButton } from "./panel/ids.ts";
import { inOtherChannel } from "./visibility.ts";

export const ALL = "all";

/** Kept as control state, so that a follow which is added after the question is spared. */
interface Question {
  channel: ChannelRef;
  followIds: number[];
}

export async function askToUnfollowAll(
  channel: ChannelRef,
  follows: Follow[],
  caller: Caller,
  { store }: Core,
): Promise<Reply> {
  const state: Question = { channel, followIds: follows.map(({ id }) => id) };
  const stateId = await store.write((db) => saveControlState(db, caller.account, state, Date.now()));
  const feeds = pluralize(follows.length, "feed");
  const where = inOtherChannel(caller, channel);
  const question = say([
    `Unfollow ${follows.length > 1 ? "all" : "the"} ${feeds}`,
    ...(where.length > 0 ? where : [" here"]),
    "? Undo works for a day.",
  ]);
  const message = withControls(question, [
    { kind: "button", id: controlId(confirm.name, stateId), label: `Unfollow ${feeds}`, style: "danger" },
    { kind: "button", id: controlId(cancel.name), label: "Cancel" },
  ]);
  const namesakes = follows.filter(({ name }) => name.toLowerCase() === ALL);
  if (namesakes.length === 0) return { kind: "message", message };
  message.blocks.push({ kind: "text", text: "Or unfollow only the feed that has this name:" });
  return { kind: "message", message: withControls(message, [followMenu(namesakes, controlId(ACTIONS.unfollow))]) };
}

const confirm: Action = {
  name: "unfollow-all",
  async run({ caller, args: [stateId] }, core) {
    const { db } = core.store;
    const question = await loadControlState<Question>(db, caller.account, stateId, Date.now());
    if (!question)
      throw new Refusal([
        "That question has expired. Run ",
        { kind: "command", name: "unfollow", args: ALL },
        " again.",
      ]);
    const { channel } = question;
    await requireManage(caller, channel);
    const asked = new Set(question.followIds);
    const follows = await listFollows(db, inChannel(channel));
    const chosen = follows.filter(({ id }) => asked.has(id));
    const result = await unfollowMany(core, caller, channel, chosen);
    if (!result) throw new Refusal("Those feeds are no longer followed.");
    const spared = follows.length - chosen.length;
    const text = [
      `Unfollowed ${pluralize(result.count, "feed")}`,
      ...inOtherChannel(caller, channel),
      ". Whatever people saved stays.",
      spared > 0 ? ` I kept ${pluralize(spared, "feed")} that came after the question.` : "",
    ];
    return { kind: "update", message: withControls(say(text), [undoButton(result.snapshotId)]) };
  },
};

const cancel: Action = {
  name: "unfollow-cancel",
  run: async () => ({ kind: "update", message: say("Nothing was unfollowed.") }),
};

const undo: Action = {
  name: "refollow-all",
  async run({ caller, args: [snapshotId = ""] }, core) {
    const snapshot = await loadControlState<BulkSnapshot>(core.store.db, caller.account, snapshotId, Date.now());
    if (!snapshot) throw new Refusal("That can no longer be undone. Undo works for a day.");
    await requireManage(caller, snapshot.channel);
    const { restored, refusal } = await undoUnfollowMany(core, caller, snapshot);
    const back = backButton({ where: snapshot.channel.id, page: 0, search: "" });
    const done = `Brought back ${pluralize(restored, "feed")}, with ${restored === 1 ? "its" : "their"} options.`;
    const message = refusal
      ? withControls(say(`${done} The others do not fit. ${refusal}`), [undoButton(snapshotId), back])
      : withControls(say(restored > 0 ? done : "Those feeds are already followed again."), [back]);
    return { kind: "update", message };
  },
};

export const unfollowAllActions: Action[] = [confirm, cancel, undo];

function undoButton(snapshotId: string): Button {
  return { kind: "button", id: controlId(undo.name, snapshotId), label: "Undo" };
}

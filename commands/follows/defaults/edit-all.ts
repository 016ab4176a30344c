// Applying options to all follows of a channel, and undoing that.
import { getChannel, refOf } from "../../../src/channels/channels.ts";
import { channelDefaults } from "../../../src/channels/defaults.ts";
import type { Caller, Reply } from "../../../src/chat/bot.ts";
import { controlId } from "../../../src/chat/control-id.ts";
import { type Message, say } from "../../../src/chat/message.ts";
import type { ChannelRef } from "../../../src/chat/refs.ts";
import type { Core } from "../../../src/core.ts";
import type { BulkChange } from "../../../src/follows/change-all.ts";
import { editAllFollows, undoEditAll } from "../../../src/follows/use-cases/edit-channel.ts";
import { describeOptions } from "../../../src/options/describe.ts";
import type { FollowOptions } from "../../../src/options/options.ts";
import { SHARED_OPTIONS } from "../../../src/options/table.ts";
import { loadControlState } from "../../../src/store/control-state.ts";
import { pluralize } from "../../../src/text/plural.ts";
import { type Action, type Command, Refusal } from "../../command.ts";
import { requireManage } from "../../permission.ts";
import { exampleOf } from "../../typed.ts";
import { fitMessage } from "../fit-message.ts";
import { senderNote } from "../health.ts";
import { filterAdvice, requireFilterOffer, USE_FILTER } from "../options/filter-advice.ts";
import { parseForAll, type RawOptions, whyNotPing } from "../options/parse.ts";
import { optionSpecs, suggestValues } from "../options/specs.ts";
import { unshownOptions } from "../options/unshown.ts";
import { ACTIONS, backButton, parsePosition } from "../panel/ids.ts";
import { channelAsSubject, inOtherChannel, resolveManagedForum } from "../visibility.ts";
import { requireManagedChannel } from "./panel.ts";

export const editAllCommand: Command = {
  name: "feedkeep edit-all",
  description: "Change options of all this channel's feeds at once",
  permission: "manage",
  example: "digest:daily",
  options: [
    { name: "channel", kind: "channel", description: "Another channel or a forum" },
    ...optionSpecs(SHARED_OPTIONS),
  ],
  async run({ caller, channel: named, values: { channel: _, ...typed } }, core) {
    const channel = await resolveManagedForum(core.store.db, caller, named);
    return editAllAsTyped(channel, typed, caller, core);
  },
  suggest: suggestValues,
};

const applyDefaults: Action = {
  name: ACTIONS.applyDefaults,
  async run({ caller, args }, core) {
    const channel = await requireManagedChannel(caller, parsePosition(args));
    const defaults = await channelDefaults(core.store.db, channel);
    if (Object.keys(defaults).length === 0) throw new Refusal("That channel has no defaults any more.");
    const reason = defaults.mentions && (await whyNotPing(defaults.mentions, { channel, directory: caller.directory }));
    if (reason) throw new Refusal(`The defaults have pings, so nothing has changed. ${reason}`);
    return { kind: "update", message: await editAll(channel, defaults, caller, core) };
  },
};

const undo: Action = {
  name: ACTIONS.undoAll,
  async run({ caller, args: [undoId] }, core) {
    const { db } = core.store;
    const change = await loadControlState<BulkChange>(db, caller.account, undoId, Date.now());
    const row = change && (await getChannel(db, change.channelId));
    if (!change || !row) throw new Refusal("That can no longer be undone. Undo works for a day.");
    await requireManage(caller, refOf(row));
    const restored = await undoEditAll(core, caller, refOf(row), change);
    const text =
      restored > 0
        ? `Restored the earlier options of ${pluralize(restored, "feed")}.`
        : "There is nothing left to undo: those options have been changed again.";
    const controls = [backButton({ where: row.ref, page: 0, search: "" })];
    return { kind: "update", message: { blocks: [...say(text).blocks, { kind: "controls", controls }] } };
  },
};

const useFilter: Action = {
  name: USE_FILTER.all,
  async run({ caller, args: [stateId] }, core) {
    const { channel, typed } = await requireFilterOffer(core.store.db, caller, stateId);
    return editAllAsTyped(channel, typed, caller, core);
  },
};

export const editAllActions: Action[] = [applyDefaults, undo, useFilter];

async function editAllAsTyped(channel: ChannelRef, typed: RawOptions, caller: Caller, core: Core): Promise<Reply> {
  const changes = await parseForAll(typed, { channel, directory: caller.directory, settings: core.settings });
  if (Object.keys(changes).length === 0) throw new Refusal("Name the options to change.", exampleOf(editAllCommand));
  const { blocks } = await editAll(channel, changes, caller, core);
  const advice = await filterAdvice({ kind: "all", channel, options: changes }, changes, caller, core);
  return { kind: "message", message: fitMessage([...blocks, ...advice]) };
}

async function editAll(channel: ChannelRef, changes: FollowOptions, caller: Caller, core: Core): Promise<Message> {
  const { changed, total, undoId } = await editAllFollows(core, caller, channel, changes);
  if (total === 0) return say([channelAsSubject(caller, channel), " follows no feeds yet."]);
  const where = inOtherChannel(caller, channel);
  if (!undoId) return say(["Nothing has changed: every feed", ...where, " has those options already."]);
  const others = total > changed ? ` ${pluralize(total - changed, "other")} had those options already.` : "";
  return fitMessage([
    {
      kind: "text",
      text: [`Changed ${pluralize(changed, "feed")}`, ...where, ": ", ...describeOptions(changes), `.${others}`],
    },
    ...(await senderNote(caller.directory, { channel, options: changes })),
    ...unshownOptions(channel, changes, changes),
    {
      kind: "controls",
      controls: [
        { kind: "button", label: "Undo", id: controlId(undo.name, undoId) },
        backButton({ where: channel.id, page: 0, search: "" }),
      ],
    },
  ]);
}

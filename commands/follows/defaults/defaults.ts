// Setting a channel's defaults, by command and by the forms of their panel.
import { channelDefaults } from "../../../src/channels/defaults.ts";
import type { Caller } from "../../../src/chat/bot.ts";
import { rowId } from "../../../src/chat/control-id.ts";
import { type Block, say } from "../../../src/chat/message.ts";
import type { ChannelRef } from "../../../src/chat/refs.ts";
import type { Core } from "../../../src/core.ts";
import { editDefaults } from "../../../src/follows/use-cases/edit-channel.ts";
import { describeOptions } from "../../../src/options/describe.ts";
import { SHARED_OPTIONS } from "../../../src/options/table.ts";
import { loadControlState } from "../../../src/store/control-state.ts";
import { type Action, type Command, orRefuse } from "../../command.ts";
import { senderNote } from "../health.ts";
import { filterAdvice, requireFilterOffer, requireUnchanged, USE_FILTER } from "../options/filter-advice.ts";
import { parseChanges, type RawOptions } from "../options/parse.ts";
import { optionSpecs, suggestValues } from "../options/specs.ts";
import { unshownOptions } from "../options/unshown.ts";
import { orOfferCorrection } from "../panel/forms.ts";
import { ACTIONS, button, panelControlId, parsePosition } from "../panel/ids.ts";
import { fieldsOf, sectionAt } from "../panel/sections.ts";
import { resolveManagedForum } from "../visibility.ts";
import { defaultsPanel, requireManagedChannel } from "./panel.ts";

export const defaultsCommand: Command = {
  name: "feedkeep defaults",
  description: "Set the options that this channel's new feeds start with",
  permission: "manage",
  example: "style:compact",
  options: [
    { name: "channel", kind: "channel", description: "Another channel or a forum" },
    ...optionSpecs(SHARED_OPTIONS),
  ],
  async run({ caller, channel: named, values: { channel: _, ...typed } }, core) {
    const channel = await resolveManagedForum(core.store.db, caller, named);
    const lead = Object.keys(typed).length > 0 ? await changeDefaults(channel, typed, caller, core) : [];
    return { kind: "message", message: await defaultsPanel(core.store.db, caller, channel, lead) };
  },
  suggest: suggestValues,
};

const showDefaults: Action = {
  name: ACTIONS.defaults,
  async run({ caller, args }, { store }) {
    const channel = await requireManagedChannel(caller, parsePosition(args));
    return { kind: "update", message: await defaultsPanel(store.db, caller, channel) };
  },
};

const openForm: Action = {
  name: ACTIONS.defaultsForm,
  opensForm: true,
  async run({ caller, args: [index, draftId, ...rest] }, { store: { db } }) {
    const position = parsePosition(rest);
    const channel = await requireManagedChannel(caller, position);
    const section = sectionAt(index);
    const draft = await loadControlState<RawOptions>(db, caller.account, draftId, Date.now());
    const current = { options: await channelDefaults(db, channel), feedUrl: null };
    const form = {
      id: panelControlId("defaultsFill", [rowId(index)], position),
      title: `Defaults: ${section.title}`,
      submit: "Save",
      fields: fieldsOf(section, current, (await caller.directory.describe(channel))?.kind, draft ?? {}),
    };
    return { kind: "form", form };
  },
};

const submitForm: Action = {
  name: ACTIONS.defaultsFill,
  async run({ caller, args: [index, ...rest], values }, core) {
    const position = parsePosition(rest);
    const channel = await requireManagedChannel(caller, position);
    const lead = await orOfferCorrection(
      changeDefaults(channel, values, caller, core),
      core,
      caller,
      values,
      (draftId) => button("Correct it", "defaultsForm", [rowId(index), draftId], position),
    );
    return { kind: "update", message: await defaultsPanel(core.store.db, caller, channel, lead) };
  },
};

const useFilter: Action = {
  name: USE_FILTER.defaults,
  async run({ caller, args: [stateId] }, core) {
    const { db } = core.store;
    const offer = await requireFilterOffer(db, caller, stateId);
    requireUnchanged(offer, await channelDefaults(db, offer.channel));
    const lead = await changeDefaults(offer.channel, offer.typed, caller, core);
    return { kind: "message", message: await defaultsPanel(db, caller, offer.channel, lead) };
  },
};

export const defaultsActions: Action[] = [showDefaults, openForm, submitForm, useFilter];

async function changeDefaults(channel: ChannelRef, typed: RawOptions, caller: Caller, core: Core): Promise<Block[]> {
  const current = await channelDefaults(core.store.db, channel);
  const shared = Object.fromEntries(SHARED_OPTIONS.map(({ name }) => [name, typed[name]]));
  const changes = await parseChanges(shared, {
    channel,
    directory: caller.directory,
    settings: core.settings,
    current,
  });
  if (Object.keys(changes).length === 0) return say("Nothing has changed.").blocks;
  orRefuse(await caller.directory.prepare(channel));
  await editDefaults(core, caller, channel, changes);
  const unshown = unshownOptions(channel, { ...current, ...changes }, changes);
  const grant = await senderNote(caller.directory, { channel, options: { ...current, ...changes } });
  const advice = await filterAdvice(
    { kind: "defaults", channel, options: { ...current, ...changes } },
    changes,
    caller,
    core,
  );
  return [...say(["Changed the defaults: ", ...describeOptions(changes), "."]).blocks, ...grant, ...unshown, ...advice];
}

import { rowId } from "../../../src/chat/control-id.ts";
import { type Block, say } from "../../../src/chat/message.ts";
import { SECTIONS } from "../../../src/options/sections.ts";
import { loadControlState, saveControlState } from "../../../src/store/control-state.ts";
import { type Action, Refusal } from "../../command.ts";
import { changeFollow } from "../options/change.ts";
import type { RawOptions } from "../options/parse.ts";
import { requireManagedFollow } from "../visibility.ts";
import { followPanel } from "./follow-panel.ts";
import { ACTIONS, button, panelControlId, parsePosition } from "./ids.ts";
import { fieldsOf } from "./sections.ts";

/** `draftId` names the control state that holds a rejected submission, so that “Correct it” reopens the form with it. */
export const openForm: Action = {
  name: ACTIONS.form,
  opensForm: true,
  async run({ caller, args: [id, index, draftId, ...position] }, { store: { db } }) {
    const follow = await requireManagedFollow(db, caller, id);
    const section = SECTIONS[rowId(index)];
    if (!section)
      throw new Refusal(["That form is gone. Start again from ", { kind: "command", name: "following" }, "."]);
    const draft = await loadControlState<RawOptions>(db, caller.account, draftId, Date.now());
    const info = await caller.directory.describe(follow.channel);
    const form = {
      id: panelControlId("fill", [follow.id, rowId(index)], parsePosition(position)),
      title: section.title,
      submit: "Save",
      fields: fieldsOf(section, follow, info?.kind, draft ?? {}),
    };
    return { kind: "form", form };
  },
};

export const submitForm: Action = {
  name: ACTIONS.fill,
  async run({ caller, args: [id, index, ...rest], values }, core) {
    const { store } = core;
    const [follow, position] = [await requireManagedFollow(store.db, caller, id), parsePosition(rest)];
    let lead: Block[];
    try {
      lead = (await changeFollow(follow, values, caller, core)) ?? say("Nothing has changed.").blocks;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const draftId = await store.write((db) => saveControlState(db, caller.account, values, Date.now()));
      const again = button("Correct it", "form", [follow.id, rowId(index), draftId], position);
      lead = [...say(...error.paragraphs).blocks, { kind: "controls", controls: [{ ...again, style: "primary" }] }];
    }
    const changed = await requireManagedFollow(store.db, caller, id);
    return { kind: "update", message: await followPanel(store.db, caller, changed, position, lead) };
  },
};

import { rowId } from "../../../src/chat/control-id.ts";
import { type Block, say } from "../../../src/chat/message.ts";
import { loadControlState, saveControlState } from "../../../src/store/control-state.ts";
import { type Action, Refusal } from "../../command.ts";
import { changeFollow } from "../options/change.ts";
import type { Typed } from "../options/read.ts";
import { managedFollow } from "../visibility.ts";
import { followPanel } from "./follow-panel.ts";
import { ACTIONS, button, idOf, readView } from "./ids.ts";
import { fieldsOf, SECTIONS } from "./sections.ts";

/** With a memo, the form opens with what was typed into it before. */
export const openForm: Action = {
  name: ACTIONS.form,
  opensForm: true,
  async run({ caller, args: [id, index, memo, ...view] }, { store: { db } }) {
    const follow = await managedFollow(db, caller, id);
    const section = SECTIONS[rowId(index)];
    if (!section)
      throw new Refusal(["That form is gone. Start again from ", { kind: "command", name: "following" }, "."]);
    const typed = await loadControlState<Typed>(db, caller.account, memo, Date.now());
    const facts = await caller.directory.describe(follow.channel);
    const form = {
      id: idOf("fill", [follow.id, rowId(index)], readView(view)),
      title: section.title,
      submit: "Save",
      fields: fieldsOf(section, follow, facts?.kind, typed ?? {}),
    };
    return { kind: "form", form };
  },
};

export const fillForm: Action = {
  name: ACTIONS.fill,
  async run({ caller, args: [id, index, ...rest], values }, core) {
    const { store } = core;
    const [follow, view] = [await managedFollow(store.db, caller, id), readView(rest)];
    let lead: Block[];
    try {
      lead = (await changeFollow(follow, values, caller, core)) ?? say("Nothing has changed.").blocks;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const memo = await store.write((db) => saveControlState(db, caller.account, values, Date.now()));
      const again = button("Correct it", "form", [follow.id, rowId(index), memo], view);
      lead = [...say(...error.paragraphs).blocks, { kind: "controls", controls: [{ ...again, style: "primary" }] }];
    }
    const changed = await managedFollow(store.db, caller, id);
    return { kind: "update", message: await followPanel(store.db, caller, changed, view, lead) };
  },
};

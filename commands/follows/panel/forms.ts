import type { Caller } from "../../../src/chat/bot.ts";
import { rowId } from "../../../src/chat/control-id.ts";
import { type Block, say } from "../../../src/chat/message.ts";
import type { Core } from "../../../src/core.ts";
import { loadControlState, saveControlState } from "../../../src/store/control-state.ts";
import { type Action, Refusal } from "../../command.ts";
import { changeFollow } from "../options/change.ts";
import type { RawOptions } from "../options/parse.ts";
import { withPreview } from "../options/post-preview.ts";
import { requireManagedFollow } from "../visibility.ts";
import { followPanel } from "./follow-panel.ts";
import { ACTIONS, type Button, button, panelControlId, parsePosition } from "./ids.ts";
import { fieldsOf, sectionAt } from "./sections.ts";

/** `draftId` names the control state that holds a rejected submission, so that “Correct it” reopens the form with it. */
export const openForm: Action = {
  name: ACTIONS.form,
  opensForm: true,
  async run({ caller, args: [id, index, draftId, ...position] }, { store: { db } }) {
    const follow = await requireManagedFollow(db, caller, id);
    const section = sectionAt(index);
    const draft = await loadControlState<RawOptions>(db, caller.account, draftId, Date.now());
    const info = await caller.directory.describe(follow.channel);
    const form = {
      id: panelControlId("fill", [follow.id, rowId(index)], parsePosition(position)),
      title: section.title,
      submit: "Save",
      fields: fieldsOf(section, { options: follow.options, feedUrl: follow.feed.url }, info?.kind, draft ?? {}),
    };
    return { kind: "form", form };
  },
};

export const submitForm: Action = {
  name: ACTIONS.fill,
  async run({ caller, args: [id, index, ...rest], values }, core) {
    const { store } = core;
    const [follow, position] = [await requireManagedFollow(store.db, caller, id), parsePosition(rest)];
    let preview: Block[] = [];
    const change = changeFollow(follow, values, caller, core).then((result) => {
      preview = result?.preview ?? [];
      return result?.blocks ?? say("Nothing has changed.").blocks;
    });
    const lead = await orOfferCorrection(change, core, caller, values, (draftId) =>
      button("Correct it", "form", [follow.id, rowId(index), draftId], position),
    );
    const changed = await requireManagedFollow(store.db, caller, id);
    return {
      kind: "update",
      message: withPreview(await followPanel(store.db, caller, changed, position, lead), preview),
    };
  },
};

/** The answer to a submitted form, or else its refusal with the button that reopens the form with `values`. */
export async function orOfferCorrection(
  change: Promise<Block[]>,
  { store }: Core,
  caller: Caller,
  values: RawOptions,
  reopen: (draftId: string) => Button,
): Promise<Block[]> {
  try {
    return await change;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const draftId = await store.write((db) => saveControlState(db, caller.account, values, Date.now()));
    return [
      ...say(...error.paragraphs).blocks,
      { kind: "controls", controls: [{ ...reopen(draftId), style: "primary" }] },
    ];
  }
}

import type { Article } from "../../../src/articles/article.ts";
import type { Caller, Reply } from "../../../src/chat/bot.ts";
import { rowId } from "../../../src/chat/control-id.ts";
import type { Block, Message, Text } from "../../../src/chat/message.ts";
import type { Core } from "../../../src/core.ts";
import type { SaveServices } from "../../../src/library/quota.ts";
import { removeSave, restoreSave } from "../../../src/library/remove.ts";
import { getSave, type Save, type SavedBy, saveArticles } from "../../../src/library/saves.ts";
import { findPerson, registerPerson } from "../../../src/people/people.ts";
import { type Action, Refusal } from "../../command.ts";
import { showLibrary } from "../list/list.ts";
import { backButton, button, parseView } from "../list/view.ts";
import { row, tagSpans, titleSpan } from "../message-parts.ts";
import { findTarget, NO_SAVE, saveRef } from "./target.ts";

/** Confirms a change to a save, with its tags and buttons. */
export function savedMessage(save: Save, text: Text): Message {
  const ref = saveRef(save.id);
  const tags: Block[] = save.tags.length > 0 ? [{ kind: "note", text: tagSpans(save.tags) }] : [];
  return {
    blocks: [
      { kind: "text", text },
      ...tags,
      ...row(
        button("Read", "read", ref, null),
        button("Tag", "tag", ref, null),
        button("Remove", "remove", save.id, null),
        backButton(null),
      ),
    ],
  };
}

export async function saveAndConfirm(
  services: SaveServices,
  caller: Caller,
  article: Article,
  by: SavedBy,
): Promise<Message> {
  const { store } = services;
  const personId = await registerPerson(store, caller.account, Date.now());
  const [result] = await saveArticles(services, personId, [article], by, Date.now());
  const save = result && (await getSave(store.db, personId, result.id));
  if (!save) throw new Refusal(NO_SAVE);
  return savedMessage(save, [result.added ? "🔖 Saved " : "🔖 You have already saved ", titleSpan(save)]);
}

async function savePost(caller: Caller, ref: string | undefined, { store, settings }: Core): Promise<Reply> {
  const { article } = await findTarget(store.db, caller, String(rowId(ref)));
  return { kind: "message", message: await saveAndConfirm({ store, settings }, caller, article, "choice") };
}

export const saveActions: Action[] = [
  { name: "save", run: ({ caller, args }, core) => savePost(caller, args[0], core) },
  { name: "pick", run: ({ caller, choice }, core) => savePost(caller, choice, core) },
  {
    name: "remove",
    async run({ caller, args }, { store }) {
      const [id, view] = [rowId(args[0]), parseView(args)];
      const personId = await findPerson(store.db, caller.account);
      const removed = await removeSave(store, personId, id, Date.now());
      if (!removed) throw new Refusal(NO_SAVE);
      const text = ["Removed ", titleSpan(removed, 0)];
      const undo = button("Undo", "restore", id, view);
      if (view) return showLibrary(store, personId, view, { text, undo });
      return { kind: "update", message: { blocks: [{ kind: "text", text }, ...row(undo)] } };
    },
  },
  {
    name: "restore",
    async run({ caller, args }, { store }) {
      const view = parseView(args);
      const personId = await findPerson(store.db, caller.account);
      const save = await restoreSave(store, personId, rowId(args[0]));
      if (!save) throw new Refusal("That save can't be brought back: Undo works for a day. You can save it again.");
      if (view) return showLibrary(store, personId, view, { text: ["Restored ", titleSpan(save, 0)] });
      return { kind: "update", message: savedMessage(save, ["🔖 Restored ", titleSpan(save)]) };
    },
  },
];

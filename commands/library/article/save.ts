import type { Article } from "../../../src/articles/article.ts";
import type { Caller, Reply } from "../../../src/chat/bot.ts";
import { rowId } from "../../../src/chat/control-id.ts";
import type { Block, Message, Text } from "../../../src/chat/message.ts";
import type { Core } from "../../../src/core.ts";
import { getSave, removeSave, restoreSave, type Save, type SavedBy, saveArticle } from "../../../src/library/saves.ts";
import { changeLibrary, ensurePerson, findPerson, type Library, openLibrary } from "../../../src/people/people.ts";
import type { Store } from "../../../src/store/store.ts";
import { type Action, Refusal } from "../../command.ts";
import { showLibrary } from "../list/list.ts";
import { backButton, button, parseView } from "../list/view.ts";
import { row, tagSpans, titleSpan } from "../message-parts.ts";
import { findTarget, NO_SAVE, saveRef } from "./target.ts";

/** For changes that may be the first thing stored about the caller. */
export function changeOwnLibrary<T>(store: Store, caller: Caller, work: (library: Library) => Promise<T>): Promise<T> {
  return store.write(async (db) =>
    work(await openLibrary(db, store.engine, await ensurePerson(db, caller.account, Date.now()))),
  );
}

/** Confirms a change to a save, with what one may want next. */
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

export async function saveAndConfirm(store: Store, caller: Caller, article: Article, by: SavedBy): Promise<Message> {
  return changeOwnLibrary(store, caller, async (library) => {
    const { id, added } = await saveArticle(library, article, by, Date.now());
    const save = await getSave(library.db, library.personId, id);
    if (!save) throw new Refusal(NO_SAVE);
    return savedMessage(save, [added ? "🔖 Saved " : "🔖 You have already saved ", titleSpan(save)]);
  });
}

async function savePost(caller: Caller, ref: string | undefined, { store }: Core): Promise<Reply> {
  const { article } = await findTarget(store.db, caller, String(rowId(ref)));
  return { kind: "message", message: await saveAndConfirm(store, caller, article, "choice") };
}

export const saveActions: Action[] = [
  { name: "save", run: ({ caller, args }, core) => savePost(caller, args[0], core) },
  { name: "pick", run: ({ caller, choice }, core) => savePost(caller, choice, core) },
  {
    name: "remove",
    async run({ caller, args }, { store }) {
      const [id, view] = [rowId(args[0]), parseView(args)];
      const personId = await findPerson(store.db, caller.account);
      const removed = await changeLibrary(store, personId, (library) => removeSave(library, id, Date.now()));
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
      const save = await changeLibrary(store, personId, (library) => restoreSave(library, rowId(args[0])));
      if (!save) throw new Refusal("That save can't be brought back: Undo works for a day. You can save it again.");
      if (view) return showLibrary(store, personId, view, { text: ["Restored ", titleSpan(save, 0)] });
      return { kind: "update", message: savedMessage(save, ["🔖 Restored ", titleSpan(save)]) };
    },
  },
];

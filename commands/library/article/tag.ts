import { titleOf } from "../../../src/articles/article.ts";
import type { Span } from "../../../src/chat/message.ts";
import { getSave, saveArticle } from "../../../src/library/saves.ts";
import { MAX_TAGS, parseTags } from "../../../src/library/tag-names.ts";
import { setTags } from "../../../src/library/tags.ts";
import { truncate } from "../../../src/text/truncate.ts";
import { type Action, Refusal } from "../../command.ts";
import { showLibrary } from "../list/list.ts";
import { parseView, viewId } from "../list/view.ts";
import { titleSpan } from "../message-parts.ts";
import { changeOwnLibrary, savedMessage } from "./save.ts";
import { findTarget, NO_SAVE } from "./target.ts";

export const tagActions: Action[] = [
  {
    name: "tag",
    opensForm: true,
    async run({ caller, args }, { store }) {
      const { ref, article, save } = await findTarget(store.db, caller, args[0]);
      return {
        kind: "form",
        form: {
          id: viewId("tagged", ref, parseView(args)),
          title: save ? "Edit tags" : "Save with tags",
          submit: "Save",
          fields: [
            {
              kind: "text",
              name: "tags",
              label: "Separate tags by commas",
              hint: truncate(titleOf(article), 100),
              placeholder: "databases, to try",
              value: save?.tags.join(", ") ?? "",
            },
          ],
        },
      };
    },
  },
  {
    name: "tagged",
    async run({ caller, args, values: { tags: typed = "" } }, { store }) {
      const target = await findTarget(store.db, caller, args[0]);
      const { tags, problem } = parseTags(typed);
      const save = await changeOwnLibrary(store, caller, async (library) => {
        const { id } = target.save ?? (await saveArticle(library, target.article, "choice", Date.now()));
        // After a slip, the old tags stay, beside as many of the new ones as there is room for.
        const old = problem ? (target.save?.tags ?? []) : [];
        await setTags(library, id, [...new Set([...old, ...tags])].slice(0, Math.max(MAX_TAGS, old.length)));
        return getSave(library.db, library.personId, id);
      });
      if (!save) throw new Refusal(NO_SAVE);
      if (problem) {
        const text: Span[] = ["🔖 Saved ", titleSpan(save), `, but not with every tag. ${problem}`];
        return { kind: "message", message: savedMessage(save, text) };
      }
      const done = !target.save ? "🔖 Saved " : tags.length > 0 ? "🏷️ Tagged " : "No tags are left on ";
      const view = parseView(args);
      if (view) return showLibrary(store, target.personId, view, { text: [done, titleSpan(save, 0)] });
      return { kind: "update", message: savedMessage(save, [done, titleSpan(save)]) };
    },
  },
];

import type { Span } from "../../../src/chat/message.ts";
import { tagArticle } from "../../../src/library/tags/tag-article.ts";
import { registerPerson } from "../../../src/people/people.ts";
import { titleOf } from "../../../src/text/title.ts";
import { truncate } from "../../../src/text/truncate.ts";
import { type Action, Refusal } from "../../command.ts";
import { showLibrary } from "../list/list.ts";
import { parseView, viewId } from "../list/view.ts";
import { titleSpan } from "../message-parts.ts";
import { savedMessage } from "./save.ts";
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
    async run({ caller, args, values: { tags: typed = "" } }, { store, settings }) {
      const target = await findTarget(store.db, caller, args[0]);
      const personId = await registerPerson(store, caller.account, Date.now());
      const { save, problem } = await tagArticle({ store, settings }, personId, target, typed, Date.now());
      if (!save) throw new Refusal(NO_SAVE);
      if (problem) {
        const text: Span[] = ["🔖 Saved ", titleSpan(save), `, but not with every tag. ${problem}`];
        return { kind: "message", message: savedMessage(save, text) };
      }
      const done = !target.save ? "🔖 Saved " : save.tags.length > 0 ? "🏷️ Tagged " : "No tags are left on ";
      const view = parseView(args);
      if (view) return showLibrary(store, personId, view, { text: [done, titleSpan(save, 0)] });
      return { kind: "update", message: savedMessage(save, [done, titleSpan(save)]) };
    },
  },
];

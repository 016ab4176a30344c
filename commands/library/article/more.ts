import type { Reply } from "../../../src/chat/bot.ts";
import { rowId } from "../../../src/chat/control-id.ts";
import type { Block, Control } from "../../../src/chat/message.ts";
import type { Core } from "../../../src/core.ts";
import { getSave, markRead, type Save } from "../../../src/library/saves.ts";
import { findPerson } from "../../../src/people/people.ts";
import { truncate } from "../../../src/text/truncate.ts";
import { type Action, type ActionCall, Refusal } from "../../command.ts";
import { showLibrary } from "../list/list.ts";
import { backButton, button, type ListView, parseView } from "../list/view.ts";
import { originalButton, row, tagSpans, titleSpan } from "../message-parts.ts";
import { savedMessage } from "./save.ts";
import { findTarget, NO_SAVE } from "./target.ts";

export function markButton(save: Save, view: ListView | null): Control {
  return save.unread
    ? button("Mark as read", "done", save.id, view)
    : button("Mark as unread", "undone", save.id, view);
}

async function setRead({ caller, args }: ActionCall, { store }: Core, read: boolean): Promise<Reply> {
  const [id, view] = [rowId(args[0]), parseView(args)];
  const personId = await findPerson(store.db, caller.account);
  await markRead(store, personId, id, read);
  const save = await getSave(store.db, personId, id);
  if (!save) throw new Refusal(NO_SAVE);
  const done = read ? "✓ Marked as read: " : "Marked as unread: ";
  if (view) return showLibrary(store, personId, view, { text: [done, titleSpan(save, 0)] });
  return { kind: "update", message: savedMessage(save, [done, titleSpan(save)]) };
}

export const moreActions: Action[] = [
  {
    name: "more",
    async run({ caller, args }, { store, settings }) {
      const { ref, article, save } = await findTarget(store.db, caller, args[0]);
      const view = parseView(args);
      const details = [article.source, article.author].filter(Boolean).join(" · ");
      const blocks: Block[] = [
        {
          kind: "text",
          text: [titleSpan(article), article.title && article.summary ? `\n${truncate(article.summary, 300)}` : ""],
        },
        {
          kind: "note",
          text: [truncate(details, 150), ...(save?.tags.length ? [" · ", ...tagSpans(save.tags, 1000)] : [])],
        },
        ...row(
          button("Read here", "read", ref, view),
          originalButton(article),
          button("Share", "share", ref, null),
          settings.SMTP_URL !== undefined && button("Email", "email", ref, null),
        ),
      ];
      if (save) {
        const remove = button("Remove", "remove", save.id, view);
        blocks.push(...row(button("Tag", "tag", ref, view), markButton(save, view), remove, backButton(view)));
      }
      return { kind: "update", message: { blocks } };
    },
  },
  { name: "done", run: (call, core) => setRead(call, core, true) },
  { name: "undone", run: (call, core) => setRead(call, core, false) },
];

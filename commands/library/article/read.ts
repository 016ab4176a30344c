import { chatPage } from "../../../src/articles/formats.ts";
import { completeArticle, type FullTextResult } from "../../../src/articles/full-text.ts";
import { rowId } from "../../../src/chat/control-id.ts";
import type { Block, Control } from "../../../src/chat/message.ts";
import { accountKey } from "../../../src/chat/refs.ts";
import { MAX_MESSAGE_LENGTH } from "../../../src/chat/size.ts";
import { withText } from "../../../src/library/saves.ts";
import { truncate } from "../../../src/text/truncate.ts";
import type { Action } from "../../command.ts";
import { backButton, button, parseView } from "../list/view.ts";
import { originalButton, row, titleSpan } from "../message-parts.ts";
import { markButton } from "./more.ts";
import { findTarget } from "./target.ts";

const TITLE_LENGTH = 400;
/** The length of a message, less the title and the notes around the page. */
const PAGE_LENGTH = MAX_MESSAGE_LENGTH - TITLE_LENGTH - 300;

const INCOMPLETE_NOTES: Record<FullTextResult["kind"], string> = {
  complete: "",
  later: "I have fetched many pages for you just now. Try again in a minute for the whole article.",
  failed: "The site did not give me the whole article. Try again later, or open the original.",
  unreadable: "I can't read that page. Open the original for the whole article.",
};

export const readAction: Action = {
  name: "read",
  async run({ caller, args }, core) {
    const [target, wanted] = (args[0] ?? "").split("/");
    const view = parseView(args);
    const { ref, article: given, save } = await findTarget(core.store.db, caller, target);
    const { kind, article }: FullTextResult =
      save && !save.fetching
        ? { kind: "complete", article: await withText(core.store.db, save) }
        : await completeArticle(core, caller.account, given);

    const page = await chatPage(article, PAGE_LENGTH, rowId(wanted), accountKey(caller.account));
    const { index: at, count } = page;
    const empty = `I have no text for this one.${article.link && !INCOMPLETE_NOTES[kind] ? " Its title opens the original." : ""}`;
    const details = [truncate(article.source, 60), count > 1 && `page ${at + 1} of ${count}`];
    const miss: Block[] = INCOMPLETE_NOTES[kind] ? [{ kind: "note", text: INCOMPLETE_NOTES[kind] }] : [];
    const pageButton = (label: string, to: number): Control => button(label, "read", `${ref}/${to}`, view);
    const blocks: Block[] = [
      { kind: "text", text: [titleSpan(article, TITLE_LENGTH)] },
      { kind: "note", text: details.filter(Boolean).join(" · ") },
      ...(page.blocks ?? [{ kind: "text", text: empty }]),
      ...miss,
      ...row(
        at > 0 && pageButton("Previous", at - 1),
        at < count - 1 && pageButton("Next", at + 1),
        save ? markButton(save, view) : button("Save", "save", ref, null),
        originalButton(article),
        view && backButton(view),
      ),
    ];
    return { kind: "update", message: { blocks } };
  },
};

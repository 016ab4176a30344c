import type { Reply } from "../../../src/chat/bot.ts";
import type { Block, Choice, Control, Message, Span, Text } from "../../../src/chat/message.ts";
import { renderedLength } from "../../../src/chat/size.ts";
import type { Save } from "../../../src/library/saves.ts";
import { findSaves, type SearchResult } from "../../../src/library/search/find.ts";
import { listTags, type Tag } from "../../../src/library/tags/lists.ts";
import type { Store } from "../../../src/store/store.ts";
import { pluralize } from "../../../src/text/plural.ts";
import { tokenize } from "../../../src/text/tokenize.ts";
import { truncate } from "../../../src/text/truncate.ts";
import { saveRef } from "../article/target.ts";
import { row, tagSpans, titleSpan } from "../message-parts.ts";
import { button, FIRST_PAGE, type ListView, viewId } from "./view.ts";

/** With their buttons, five saves are as many as a Discord message holds. */
const PAGE_SIZE = 5;
const SAVE_LENGTH = 590;
const ALL_TAGS = "all";

const HOW_TO_START: Block[] = [
  { kind: "text", text: "Nothing is saved yet. What you save appears here, and only you see it." },
  {
    kind: "list",
    items: [
      [{ kind: "command", name: "follow", args: "example.com" }, " brings a site's new articles to a channel or DM."],
      ["Press ", { kind: "strong", text: "Save" }, " under a post, or react to it with 🔖 or ⭐."],
      ["Choose ", { kind: "strong", text: "Save for later" }, " in the menu of any message with a link."],
    ],
  },
];

/** What has just happened, shown above the list. */
export interface Notice {
  text: Text;
  undo?: Control;
}

export async function showLibrary(store: Store, personId: number, view: ListView, notice?: Notice): Promise<Reply> {
  return { kind: "update", message: await libraryMessage(store, personId, view, notice) };
}

export async function libraryMessage(
  store: Store,
  personId: number,
  view: ListView,
  notice?: Notice,
): Promise<Message> {
  const { page, search } = view;
  const found = await findSaves(store, personId, { ...view, offset: page * PAGE_SIZE, limit: PAGE_SIZE });
  const lastPage = Math.max(0, Math.ceil(found.total / PAGE_SIZE) - 1);
  if (page > lastPage) return libraryMessage(store, personId, { ...view, page: lastPage }, notice);

  const tags = search && !view.tag ? [] : await listTags(store.db, personId, search ? view.tag : undefined);
  const tag = tags.find(({ key }) => key === view.tag);
  if (view.tag && !tag) return libraryMessage(store, personId, { ...view, tag: "", page: 0 }, notice);

  const top: Block[] = [
    ...(notice ? [{ kind: "text", text: notice.text } as const, ...row(notice.undo ?? null)] : []),
    { kind: "heading", text: "Read later" },
  ];
  if (found.total === 0 && !search && !tag) return { blocks: [...top, ...HOW_TO_START] };

  const pageButton = (label: string, to: number): Control => button(label, "library", "page", { ...view, page: to });
  return {
    blocks: [
      ...top,
      { kind: found.total > 0 ? "note" : "text", text: caption(view, tag, found) },
      ...found.saves.flatMap((save) => saveBlocks(save, view)),
      ...row(!search && tagMenu("library", tags, view, "Show a tag…")),
      ...row(
        page > 0 && pageButton("Previous", page - 1),
        page < lastPage && pageButton("Next", page + 1),
        button("Search", "search", "", view),
        search !== "" && button("Show all", "library", "all", FIRST_PAGE),
        button("Manage", "manage", "", view),
      ),
    ],
  };
}

function caption({ search, page }: ListView, tag: Tag | undefined, { total, exact, unread = 0 }: SearchResult): Span[] {
  const tagged: Span[] = tag ? [" tagged ", { kind: "code", text: tag.name }] : [];
  if (search && total === 0) {
    const advice =
      tokenize(search).length > 0
        ? "A save needs every word. Try fewer or shorter words."
        : "Search for a word: signs are ignored.";
    return ["No save", ...tagged, ` matches “${search}”. ${advice}`];
  }
  const count = tag && !search ? tag.count : total;
  const known = exact || !search;
  const pages = Math.ceil(count / PAGE_SIZE);
  return [
    `${known ? "" : "Over "}${pluralize(count, "save")}`,
    ...tagged,
    search && ` matching “${search}”`,
    unread > 0 ? ` · ${unread.toLocaleString("en-US")} unread` : "",
    pages > 1 ? ` · page ${page + 1}${known ? ` of ${pages.toLocaleString("en-US")}` : ""}` : "",
  ].filter((span) => span !== "");
}

function saveBlocks(save: Save, view: ListView): Block[] {
  const details: Span[] = [
    `${save.unread ? "" : "✓ Read · "}${truncate(save.source, 40)} · saved `,
    { kind: "time", at: save.savedAt, style: "relative" },
    ...(save.tags.length > 0 ? [" · ", ...tagSpans(save.tags, 110)] : []),
  ];
  const title = titleSpan(save, SAVE_LENGTH - renderedLength(details));
  const summary = save.title && save.summary ? `\n${truncate(save.summary, 130)}` : "";
  const text = summary && renderedLength([title, summary, ...details]) <= SAVE_LENGTH ? [title, summary] : [title];
  const ref = saveRef(save.id);
  return [
    { kind: "text", text },
    { kind: "note", text: details },
    ...row(
      button("Read", "read", ref, view),
      button("Tag", "tag", ref, view),
      button("Remove", "remove", save.id, view),
      button("More", "more", ref, view),
    ),
  ];
}

/** The most used tags, with their counts. A choice's value is a tag's key, or else stands for all saves. */
export function tagMenu(action: string, tags: readonly Tag[], view: ListView, placeholder: string): Control | null {
  const all: Choice[] = view.tag && action === "library" ? [{ label: "All saves", value: ALL_TAGS }] : [];
  const choices = [...all, ...tags.slice(0, 24).map((tag) => ({ label: tagLabel(tag), value: tag.key }))];
  return tags.length > 0 ? { kind: "menu", id: viewId(action, "tag", view), placeholder, choices } : null;
}

export function tagLabel({ name, count }: Tag): string {
  return `${name} (${count.toLocaleString("en-US")})`;
}

import { completeArticle } from "../articles/full-text.ts";
import type { Core } from "../core.ts";
import { createPublicLink, revokePublicLink } from "../library/public-links.ts";
import { markRead, removeSave, restoreSave, saveArticle } from "../library/saves.ts";
import { parseTags } from "../library/tag-names.ts";
import { setTags } from "../library/tags.ts";
import { mailArticle } from "../mail/queue.ts";
import { changeLibrary, type Library } from "../people/people.ts";
import type { ReaderAccess } from "./access.ts";
import { findItem, followsIn, type ReaderItem, saveRef } from "./items.ts";

export const ACTIONS = ["save", "remove", "read", "unread", "tag", "share", "revoke", "email", "expand"] as const;
export type ActionName = (typeof ACTIONS)[number];

export type ActionResult =
  | { kind: "saved" | "restored" | "read" | "unread" | "tagged" | "shared" | "revoked" | "expanded" }
  /** `saveId` is what `undoRemoval` takes. */
  | { kind: "removed"; saveId: number | null }
  | { kind: "bad-tags"; problem: string; typed: string }
  | { kind: "queued" | "repeat"; to: string }
  | { kind: "wait"; until: number }
  | { kind: "no-address" | "no-mail" | "nothing-more" | "failed" | "unreadable" };

/** `item` is the article as it stands afterwards. */
export interface ActionOutcome {
  item: ReaderItem;
  result: ActionResult;
}

/** Does one of the things offered under an article. Null when the person has no such article. */
export async function runAction(
  core: Core,
  access: ReaderAccess,
  ref: string,
  action: ActionName,
  typed: string,
): Promise<ActionOutcome | null> {
  const { store, settings } = core;
  const find = (): Promise<ReaderItem | null> => findItem(store.db, access.personId, followsIn(access), ref);
  const item = await find();
  if (!item) return null;
  if (action === "expand") return expand(core, access, item);
  if (action === "email" && !settings.SMTP_URL) return { item, result: { kind: "no-mail" } };
  const result = await changeLibrary(store, access.personId, (library) => change(library, item, action, typed));
  return { item: (await find()) ?? { ...item, save: null, publicToken: null }, result };
}

async function change(
  library: Library,
  { article, save, feedId }: ReaderItem,
  action: Exclude<ActionName, "expand">,
  typed: string,
): Promise<ActionResult> {
  const now = Date.now();
  const keep = async (): Promise<number> => save?.id ?? (await saveArticle(library, article, "choice", now)).id;
  switch (action) {
    case "save":
      // Also when a reaction has saved it since the page was loaded, or it would go with that reaction.
      if (feedId !== null) await saveArticle(library, article, "choice", now);
      return { kind: "saved" };
    case "remove":
      if (save) await removeSave(library, save.id, now);
      return { kind: "removed", saveId: save?.id ?? null };
    case "read":
    case "unread":
      if (save) await markRead(library, save.id, action === "read");
      return { kind: action };
    case "tag": {
      const { tags, problem } = parseTags(typed);
      if (problem) return { kind: "bad-tags", problem, typed };
      await setTags(library, await keep(), tags);
      return { kind: "tagged" };
    }
    case "share":
      await createPublicLink(library.db, await keep());
      return { kind: "shared" };
    case "revoke":
      if (save) await revokePublicLink(library.db, save.id);
      return { kind: "revoked" };
    case "email":
      return mailArticle(library, article, save?.fetching ?? true, now);
  }
}

async function expand(core: Core, { account, admitted }: ReaderAccess, item: ReaderItem): Promise<ActionOutcome> {
  if (!admitted) return { item, result: { kind: "failed" } };
  const completion = await completeArticle(core, account, item.article);
  if (completion.kind === "later") return { item, result: { kind: "wait", until: completion.at } };
  if (completion.kind !== "complete") return { item, result: { kind: completion.kind } };
  const { article } = completion;
  const kind = article.html === item.article.html ? "nothing-more" : "expanded";
  return { item: { ...item, article, teaser: false }, result: { kind } };
}

/** Brings a removed save back with its tags, while that is possible. */
export async function undoRemoval(
  { store }: Core,
  access: ReaderAccess,
  ref: string,
  saveId: number,
): Promise<ActionOutcome | null> {
  const save = await changeLibrary(store, access.personId, (library) => restoreSave(library, saveId));
  if (!save) return null;
  const find = (name: string): Promise<ReaderItem | null> =>
    findItem(store.db, access.personId, followsIn(access), name);
  const item = (await find(ref)) ?? (await find(saveRef(save.id)));
  return item && { item, result: { kind: "restored" } };
}

import { completeArticle } from "../articles/full-text.ts";
import type { FullTextContext } from "../articles/pages.ts";
import type { Core } from "../core.ts";
import type { SaveServices } from "../library/quota.ts";
import { removeSave, restoreSave } from "../library/remove.ts";
import { markRead, saveArticles } from "../library/saves.ts";
import { createPublicLink, revokePublicLink } from "../library/sharing/public-links.ts";
import { tagArticle } from "../library/tags/tag-article.ts";
import { mailArticle } from "../mail/queue.ts";
import type { ReaderAccess } from "./access.ts";
import { findItem, followsIn, type ReaderItem, saveRef } from "./items.ts";
import { markVisibleEntries } from "./read-state.ts";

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

/** Runs the action of a button under an article. Null when the article is gone or the person may not see it. */
export async function runAction(
  context: FullTextContext,
  access: ReaderAccess,
  ref: string,
  action: ActionName,
  typed: string,
): Promise<ActionOutcome | null> {
  const { store, settings } = context;
  const find = (): Promise<ReaderItem | null> => findItem(store.db, access.personId, followsIn(access), ref);
  const item = await find();
  if (!item) return null;
  if (action === "expand") return expand(context, access, item);
  if (action === "email" && !settings.SMTP_URL) return { item, result: { kind: "no-mail" } };
  const result = await applyAction(context, access, item, action, typed);
  return { item: (await find()) ?? { ...item, save: null, publicToken: null }, result };
}

async function applyAction(
  services: SaveServices,
  access: ReaderAccess,
  { article, save, feedId }: ReaderItem,
  action: Exclude<ActionName, "expand">,
  typed: string,
): Promise<ActionResult> {
  const [{ store }, { personId }] = [services, access];
  const now = Date.now();
  switch (action) {
    case "save":
      // Save even if `save` is set: a reaction may have made it since the page was loaded, and saving sets `kept`.
      if (feedId !== null) await saveArticles(services, personId, [article], "choice", now);
      return { kind: "saved" };
    case "remove":
      if (save) await removeSave(store, personId, save.id, now);
      return { kind: "removed", saveId: save?.id ?? null };
    case "read":
    case "unread":
      // One button serves an entry and its save, so that "read" means one thing.
      if (article.entryId) await markVisibleEntries(store, access, [article.entryId], action === "read");
      if (save) await markRead(store, personId, save.id, action === "read");
      return { kind: action };
    case "tag": {
      const { problem } = await tagArticle(services, personId, { article, save }, typed, now);
      return problem ? { kind: "bad-tags", problem, typed } : { kind: "tagged" };
    }
    case "share":
      await createPublicLink(services, personId, { article, save }, now);
      return { kind: "shared" };
    case "revoke":
      if (save) await revokePublicLink(store, save.id);
      return { kind: "revoked" };
    case "email":
      return mailArticle(store, personId, article, save?.fetching ?? true, now);
  }
}

async function expand(
  context: FullTextContext,
  { account, admitted }: ReaderAccess,
  item: ReaderItem,
): Promise<ActionOutcome> {
  if (!admitted) return { item, result: { kind: "failed" } };
  const fullText = await completeArticle(context, account, item.article);
  if (fullText.kind === "later") return { item, result: { kind: "wait", until: fullText.at } };
  if (fullText.kind !== "complete") return { item, result: { kind: fullText.kind } };
  const { article } = fullText;
  const kind = article.html === item.article.html ? "nothing-more" : "expanded";
  return { item: { ...item, article, teaser: false }, result: { kind } };
}

/** Brings a removed save back with its tags, while that is possible. */
export async function undoRemoval(
  { store }: Pick<Core, "store">,
  access: ReaderAccess,
  ref: string,
  saveId: number,
): Promise<ActionOutcome | null> {
  const save = await restoreSave(store, access.personId, saveId);
  if (!save) return null;
  const find = (name: string): Promise<ReaderItem | null> =>
    findItem(store.db, access.personId, followsIn(access), name);
  const item = (await find(ref)) ?? (await find(saveRef(save.id)));
  return item && { item, result: { kind: "restored" } };
}

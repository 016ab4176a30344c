import { controlId, rowId } from "../../../src/chat/control-id.ts";
import type { Control } from "../../../src/chat/message.ts";

/** A page of the library. Its buttons carry it in their ids, so that each can lead back to it. */
export interface ListView {
  page: number;
  /** A tag's key, or empty. */
  tag: string;
  search: string;
}

export const FIRST_PAGE: ListView = { page: 0, tag: "", search: "" };

/**
 * The characters of a search that fit into a control's id. Search matches by prefix, so a truncated one still works.
 */
export const MAX_SEARCH = 56;

const MAX_PAGE = 99_999;

export function searchOf(typed = ""): string {
  return typed
    .replace(/\s+/g, " ")
    .slice(0, MAX_SEARCH)
    .replace(/\p{Surrogate}$/u, "")
    .trim();
}

/** The id of a control that acts on `target`. `view` is the page to return to, or null outside the library's list. */
export function viewId(action: string, target: string | number, view: ListView | null): string {
  return view ? controlId(action, target, view.page, view.tag, view.search) : controlId(action, target);
}

export function parseView([, page, tag = "", ...search]: string[]): ListView | null {
  if (page === undefined) return null;
  return {
    page: Math.min(rowId(page), MAX_PAGE),
    tag: /^[0-9a-f]{10}$/.test(tag) ? tag : "",
    search: searchOf(search.join(":")),
  };
}

export function button(label: string, action: string, target: string | number, view: ListView | null): Control {
  return { kind: "button", id: viewId(action, target, view), label };
}

export function backButton(view: ListView | null): Control {
  return button(view ? "Back to list" : "Open library", "library", "back", view ?? FIRST_PAGE);
}

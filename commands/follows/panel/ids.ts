import { controlId, rowId } from "../../../src/chat/control-id.ts";
import type { Control } from "../../../src/chat/message.ts";

/** One page of `/following`. Every control of the panel carries it, as its last arguments, to find the way back. */
export interface View {
  /** A channel's id, or `EVERYWHERE`. */
  where: string;
  page: number;
  search: string;
}

export const EVERYWHERE = "*";
/** What is left of a control's 100 characters. */
export const MAX_SEARCH = 24;

export const ACTIONS = {
  list: "following",
  edit: "follow-edit",
  pause: "follow-pause",
  resume: "follow-resume",
  check: "follow-check",
  test: "follow-test",
  unfollow: "unfollow",
  drop: "follow-drop-lost",
  form: "follow-form",
  fill: "follow-fill",
} as const;

type Verb = keyof typeof ACTIONS;
export type Button = Extract<Control, { kind: "button" }>;

export function idOf(verb: Verb, args: (string | number)[], { where, page, search }: View): string {
  return controlId(ACTIONS[verb], ...args, where, page, search);
}

export function readView([where = "", page, ...search]: string[]): View {
  return { where, page: rowId(page), search: search.join(":").slice(0, MAX_SEARCH) };
}

export function button(label: string, verb: Verb, args: (string | number)[], view: View): Button {
  return { kind: "button", label, id: idOf(verb, args, view) };
}

export function editButton({ id }: { id: number }, view: View): Button {
  return button("Edit", "edit", [id], view);
}

export function backButton(view: View): Button {
  return button("All feeds", "list", [], view);
}

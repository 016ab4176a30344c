import { controlId, rowId } from "../../../src/chat/control-id.ts";
import type { Control } from "../../../src/chat/message.ts";

/** One page of `/following`. Every control's id ends with it, so that the reply can return to that page. */
export interface ListPosition {
  /** A channel's id, or `ALL_CHANNELS`. */
  where: string;
  page: number;
  search: string;
}

export const ALL_CHANNELS = "*";
/** The longest search that fits in a control's id, which has at most 100 characters. */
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
  defaults: "defaults",
  defaultsForm: "defaults-form",
  defaultsFill: "defaults-fill",
  applyDefaults: "defaults-apply",
  undoAll: "edit-all-undo",
} as const;

type ActionKey = keyof typeof ACTIONS;
export type Button = Extract<Control, { kind: "button" }>;

export function panelControlId(
  action: ActionKey,
  args: (string | number)[],
  { where, page, search }: ListPosition,
): string {
  return controlId(ACTIONS[action], ...args, where, page, search);
}

export function parsePosition([where = "", page, ...search]: string[]): ListPosition {
  return { where, page: rowId(page), search: search.join(":").slice(0, MAX_SEARCH) };
}

export function button(label: string, action: ActionKey, args: (string | number)[], position: ListPosition): Button {
  return { kind: "button", label, id: panelControlId(action, args, position) };
}

export function editButton({ id }: { id: number }, position: ListPosition): Button {
  return button("Edit", "edit", [id], position);
}

export function backButton(position: ListPosition): Button {
  return button("All feeds", "list", [], position);
}

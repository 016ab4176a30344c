/**
 * A control's id is an action's name and its arguments, so that it works with no state of ours. Ids on posted
 * messages outlive releases: a name keeps its meaning for good. Only the last argument may hold a colon.
 */
export function controlId(action: string, ...args: (string | number)[]): string {
  return [action, ...args].join(":");
}

export function readControlId(id: string): { action: string; args: string[] } {
  const [action = "", ...args] = id.split(":");
  return { action, args };
}

/** A row id from a control, which anyone can forge. What is not one becomes 0, which names no row. */
export function rowId(arg: string | undefined): number {
  return arg !== undefined && /^\d{1,15}$/.test(arg) ? Number(arg) : 0;
}

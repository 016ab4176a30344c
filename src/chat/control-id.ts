/**
 * A control's id is an action's name and its arguments, so handling it needs no stored state. Ids on posted messages
 * outlive releases, so an action's name must never change its meaning. Only the last argument may hold a colon.
 */
export function controlId(action: string, ...args: (string | number)[]): string {
  return [action, ...args].join(":");
}

export function readControlId(id: string): { action: string; args: string[] } {
  const [action = "", ...args] = id.split(":");
  return { action, args };
}

/** Parses a row id from a control's id, which anyone can forge. Anything invalid becomes 0, which matches no row. */
export function rowId(arg: string | undefined): number {
  return arg !== undefined && /^\d{1,15}$/.test(arg) ? Number(arg) : 0;
}

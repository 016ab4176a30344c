/**
 * A problem makes `feedkeep doctor` exit with 1. A warning deserves a look, but the bot works. A question is
 * left for the operator to settle.
 */
export interface Finding {
  level: "ok" | "warning" | "problem" | "question";
  text: string;
  /** Lines that stand below the text. */
  list?: string[];
  /** What to do about it. */
  next?: string;
}

export const ok = (text: string, next?: string): Finding => ({ level: "ok", text, next });
export const warning = (text: string, next?: string): Finding => ({ level: "warning", text, next });
/** `next` is left out only when the text already holds the remedy. */
export const problem = (text: string, next?: string): Finding => ({ level: "problem", text, next });

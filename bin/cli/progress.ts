import { clearLine, cursorTo } from "node:readline";

/** Rewrites one line on standard error, when that is a terminal. An empty text clears it. */
export function showProgress(text: string): void {
  if (!process.stderr.isTTY) return;
  clearLine(process.stderr, 0);
  process.stderr.write(text);
  cursorTo(process.stderr, 0);
}

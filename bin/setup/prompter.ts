import * as clack from "@clack/prompts";
import { showProgress } from "../cli/progress.ts";
import { wrapText } from "../wrap-text.ts";

/** What the set-up says and asks. A question rejects with `Cancelled` on Ctrl-C. */
export interface Prompter {
  say(tone: "intro" | "step" | "info" | "success" | "warn" | "outro", ...paragraphs: string[]): void;
  link(url: string): void;
  during<T>(label: string, work: Promise<T>): Promise<T>;
  choose<T extends string>(question: string, labels: Record<T, string>): Promise<T>;
  confirm(question: string): Promise<boolean>;
  secret(question: string): Promise<string>;
  text(question: string, initial: string): Promise<string>;
}

export class Cancelled extends Error {}

/** Columns that text cannot use: clack's left border, a step's number, and the last column, where some terminals wrap. */
const MARGIN = 7;

async function throwIfCancelled<T>(asked: Promise<T | typeof clack.CANCEL_SYMBOL>): Promise<T> {
  const answer = await asked;
  if (clack.isCancel(answer)) throw new Cancelled();
  return answer as T;
}

export const terminalPrompter: Prompter = {
  say(tone, ...paragraphs) {
    const lines = paragraphs.flatMap((paragraph) => {
      const indent = /^\d\. /.test(paragraph) ? "   " : "";
      return wrapText(paragraph, (process.stdout.columns || 80) - MARGIN).map((line, at) => (at ? indent : "") + line);
    });
    if (tone === "intro") clack.intro(lines.join("\n   "));
    else if (tone === "outro") clack.outro(lines.join("\n   "));
    else clack.log[tone](lines.join("\n"));
  },
  // Printed without clack's border, so that a link that wraps can still be clicked or copied.
  link: (url) => void process.stdout.write(`\n${url}\n\n`),
  during(label, work) {
    showProgress(`   ${label}…`);
    return work.finally(() => showProgress(""));
  },
  async choose<T extends string>(message: string, labels: Record<T, string>) {
    const options = Object.entries<string>(labels).map(([value, label]) => ({ value, label }));
    return (await throwIfCancelled(clack.select({ message, options }))) as T;
  },
  confirm: (message) => throwIfCancelled(clack.confirm({ message })),
  secret: async (message) => (await throwIfCancelled(clack.password({ message }))) ?? "",
  text: async (message, initialValue) => (await throwIfCancelled(clack.text({ message, initialValue }))) ?? "",
};

import type { CommandSpec, Input } from "../../src/chat/bot.ts";
import type { Attachment, Field, Form } from "../../src/chat/form.ts";
import { localFile } from "./files.ts";
import { printable } from "./render.ts";

/** Shows a question and gives the next line, or null at Ctrl-C or the end of input. */
export type Ask = (question: string) => Promise<string | null>;

/** `command` is the line that cancelled the form and is yet to run. */
export type FormResult = Input | { kind: "cancelled"; command?: string };

const HOW_TO_CANCEL = "Ctrl-C, /cancel or any other command cancels this form.";

/** Asks for each field in turn. */
export async function fillForm(form: Form, commands: readonly CommandSpec[], ask: Ask): Promise<FormResult> {
  const values: Record<string, string> = {};
  const files: Record<string, Attachment> = {};
  let preface = `${form.title}: ${HOW_TO_CANCEL}\n`;
  for (const field of form.fields) {
    for (let isAnswered = false; !isAnswered; ) {
      const typed = (await ask(printable(preface + question(field))))?.trim();
      if (typed === undefined || /^\/cancel$/i.test(typed)) return { kind: "cancelled" };
      if (isCommand(typed, field, commands)) return { kind: "cancelled", command: typed };
      const answer = readAnswer(field, typed.replace(/^\\(?=\/)/, ""));
      if (typeof answer === "string") values[field.name] = answer;
      else if ("read" in answer) files[field.name] = answer;
      isAnswered = typeof answer === "string" || "read" in answer;
      preface = typeof answer !== "string" && "error" in answer ? `${answer.error}\n` : "";
    }
  }
  return { kind: "form", id: form.id, values, files };
}

/** A slash and a word is a command, even a mistyped one, unless the field takes it as a path or a pattern. */
function isCommand(line: string, field: Field, commands: readonly CommandSpec[]): boolean {
  const word = /^\/([^\s/]+)(?:\s|$)/.exec(line)?.[1]?.toLowerCase();
  if (!word) return false;
  if (commands.some(({ name }) => name.split(" ")[0] === word)) return true;
  if (field.kind === "file") {
    const file = localFile(line);
    return "error" in file && file.missing && !word.includes(".");
  }
  const isPattern = /^\/.+\/[a-z]*\s*(?:,|$)/i.test(line) && !line.includes("://");
  return !(field.kind === "text" && field.takesPattern && isPattern);
}

function readAnswer(field: Field, typed: string): string | Attachment | { error: string } {
  if (typed === "-") return "";
  if (!typed) return currentValue(field);
  if (field.kind === "file") {
    return /^https?:\/\//i.test(typed)
      ? { error: "That is an address. Press Enter to give no file." }
      : localFile(typed);
  }
  const isOffered = !("choices" in field) || field.choices.some(({ value }) => value === typed);
  return isOffered ? typed : { error: "That is none of the choices." };
}

function question(field: Field): string {
  const hint = field.kind === "file" ? "the path of a file" : field.hint;
  const choices = "choices" in field ? field.choices.map(({ label, value }) => `\n  ${value}: ${label}`).join("") : "";
  const now = currentValue(field) ? `\nNow “${currentValue(field)}”. Enter keeps it, - clears it.` : "";
  return `${field.label}${hint ? ` (${hint})` : ""}${choices}${now}`;
}

function currentValue(field: Field): string {
  return ("value" in field && field.value) || "";
}

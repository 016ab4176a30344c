import { readFile, stat } from "node:fs/promises";
import { basename } from "node:path";
import type { Input } from "../../src/chat/bot.ts";
import type { Attachment, Field, Form } from "../../src/chat/form.ts";
import { printable } from "./render.ts";

/** Shows a question and gives the next line, or null at the end of input. */
export type Ask = (question: string) => Promise<string | null>;

/** Asks for each field in turn. Null when input ends first. */
export async function fillForm(form: Form, ask: Ask): Promise<Input | null> {
  const values: Record<string, string> = {};
  const files: Record<string, Attachment> = {};
  for (const field of form.fields) {
    for (let problem = ""; ; ) {
      const typed = (await ask(printable(problem + question(field))))?.trim();
      if (typed === undefined) return null;
      const value = typed === "-" ? "" : typed ? read(field, typed) : currentValue(field);
      const file = field.kind === "file" && value ? await attach(value) : undefined;
      if (value !== null && file !== null) {
        if (file) files[field.name] = file;
        else values[field.name] = value;
        break;
      }
      problem = field.kind === "file" ? "There is no such file.\n" : "That is none of the choices.\n";
    }
  }
  return { kind: "form", id: form.id, values, files };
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

function read(field: Field, typed: string): string | null {
  if (!("choices" in field)) return typed;
  return field.choices.some(({ value }) => value === typed) ? typed : null;
}

async function attach(path: string): Promise<Attachment | null> {
  const stats = await stat(path).catch(() => null);
  return stats?.isFile() ? { name: basename(path), size: stats.size, read: () => readFile(path) } : null;
}

import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { terminalDirectory } from "../../adapters/terminal/directory.ts";
import { parseChanges } from "../../commands/follows/options/parse.ts";
import { catalog } from "../../commands/table.ts";
import { readTyped } from "../../commands/typed.ts";
import type { Directory } from "../../src/chat/directory.ts";
import { TERMINAL_CHANNEL } from "../../src/chat/refs.ts";
import { FOLLOW_OPTIONS } from "../../src/options/table.ts";
import { validateLine, validateTemplate } from "../../src/options/template.ts";
import { readSettings } from "../../src/settings/settings.ts";

const read = (name: string) => readFileSync(new URL(`../../docs/${name}`, import.meta.url), "utf8");
const page = read("commands.md");

/** The cells of each row in the tables under a heading. */
function rowsUnder(heading: string): string[][] {
  const section = page.split(/^#+ /m).find((part) => part.startsWith(`${heading}\n`))!;
  return [...section.matchAll(/^\|(.*`.*)\|$/gm)].map(([, row]) => row!.split("|").map((cell) => cell.trim()));
}

const codeIn = (cell = "") => [...cell.matchAll(/`([^`]+)`/g)].map(([, code]) => code!);

it("lists every command with its options, and every shortcut", () => {
  const ofFollow = rowsUnder("A follow's options").flatMap(([name]) => codeIn(name));
  const listed = rowsUnder("Chat commands").map(([command, options]) => {
    const [name] = codeIn(command);
    const taken = options!.includes("a follow's options") ? ofFollow : [];
    return [name, [...codeIn(options), ...taken.filter((option) => name === "/follow" || option !== "name")]];
  });
  const real = catalog.commands.map(({ name, options }) => [`/${name}`, options.map((option) => option.name)]);
  expect(Object.fromEntries(listed)).toEqual(Object.fromEntries(real));
  for (const { label } of catalog.shortcuts) expect(page).toContain(`**${label}**`);
  for (const [placeholder] of `${validateLine("{}")}${validateTemplate("{}")}`.matchAll(/\{\w+\}/g))
    expect(read("posts.md")).toContain(`\`${placeholder}\``);
});

it("states the longest name and text", () => {
  const longest = (name: string) => FOLLOW_OPTIONS.find((option) => option.name === name)!.maxLength;
  const stated = rowsUnder("Limits").map(([what, limit]) => [codeIn(what)[0], Number.parseInt(limit!, 10)]);
  expect(Object.fromEntries(stated)).toMatchObject({ name: longest("name"), text: longest("text") });
});

it("gives only examples that are accepted, as do the refusals", async () => {
  const directory: Directory = {
    ...terminalDirectory,
    describe: async () => ({ name: "news", kind: "announcement" }),
    findMentions: async () => ({ kind: "found", value: [{ kind: "role", id: "1", name: "oncall" }] }),
  };
  const lines = [...page.matchAll(/^\/(\w+) (.*)$/gm)];
  const examples = [
    ...lines.map(([, name, text]) => readTyped(catalog.commands, name!, text!).values),
    ...rowsUnder("Digests").flatMap(([schedules]) => codeIn(schedules).map((digest) => ({ digest }))),
    ...rowsUnder("Filters").flatMap(([terms]) => codeIn(terms).map((include) => ({ include }))),
    Object.fromEntries(FOLLOW_OPTIONS.map(({ name, example }) => [name, example])),
  ];
  expect(examples.length).toBeGreaterThan(20);
  for (const typed of examples) {
    await expect(
      parseChanges(typed, { channel: TERMINAL_CHANNEL, settings: readSettings({}), directory, current: {} }),
    ).resolves.toBeDefined();
  }
});

import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { localFile, saveFile } from "../../../adapters/terminal/files.ts";
import { fillForm } from "../../../adapters/terminal/forms.ts";
import { Screen } from "../../../adapters/terminal/screen.ts";
import type { Field } from "../../../src/chat/form.ts";
import { say } from "../../../src/chat/message.ts";
import { buttons, ScriptedBot } from "../scripted-bot.ts";

const root = mkdtempSync(join(tmpdir(), "feedkeep-"));
const list = join(root, "my feeds.txt");
writeFileSync(list, "example.com\n");
afterAll(() => rmSync(root, { recursive: true }));

const FIELDS = {
  text: { kind: "text", name: "a", label: "Tags" },
  filter: { kind: "text", name: "a", label: "Include", takesPattern: true },
  file: { kind: "file", name: "a", label: "File" },
  choice: { kind: "choice", name: "a", label: "Style", choices: [{ value: "x", label: "X" }] },
} satisfies Record<string, Field>;

async function fill(field: keyof typeof FIELDS, ...lines: string[]) {
  const asked: string[] = [];
  const form = { id: "form", title: "Form", submit: "Save", fields: [FIELDS[field]] };
  const result = await fillForm(form, new ScriptedBot().commands, async (text) => lines[asked.push(text) - 1] ?? null);
  return { result, asked };
}

describe("a form", () => {
  it("says how to cancel", async () => {
    expect(await fill("text", "/cancel")).toEqual({
      result: { kind: "cancelled" },
      asked: [expect.stringMatching(/Ctrl-C, \/cancel/)],
    });
  });

  it.each([
    ["text", "/follow"],
    ["text", "/readlatr"],
    ["text", "/folow example.com/"],
    ["filter", "/follow example.com/"],
    ["filter", "/folow https://example.com/"],
    ["file", "/quit"],
    ["file", "/Feedkeep help"],
    ["choice", "/folowing"],
  ] as const)("is cancelled at a %s prompt by %s", async (field, command) => {
    expect((await fill(field, command)).result).toEqual({ kind: "cancelled", command });
  });

  it.each([
    ["filter", "/regex/", "/regex/"],
    ["filter", "/sql server/i, rust", "/sql server/i, rust"],
    ["filter", "\\/follow me/", "/follow me/"],
    ["text", "/r/rust", "/r/rust"],
  ] as const)("takes, at a %s prompt, %s as a value", async (field, typed, a) => {
    expect((await fill(field, typed)).result).toMatchObject({ kind: "form", values: { a } });
  });

  it("asks again for a file, and says why", async () => {
    const { result, asked } = await fill("file", "/none.opml", root, list);
    expect(asked.slice(1)).toEqual([expect.stringMatching(/^There is no file/), expect.stringMatching(/is a folder/)]);
    expect(result).toMatchObject({ files: { a: { name: "my feeds.txt" } } });
  });
});

it.each([`'${list}'`, `"${list}"`, list.replaceAll(" ", "\\ ")])("opens the dragged file %s", (typed) => {
  expect(localFile(typed)).toMatchObject({ name: "my feeds.txt", size: 12 });
});

it("presses a button by its name only on the last message", () => {
  const screen = new Screen(false);
  screen.show({ blocks: [buttons("Save", "Tag", "Tag")] });
  expect(screen.read("save")).toMatchObject({ id: "Save" });
  expect(screen.read("tag")).toMatch(/several .* 2, 3/);
  screen.show(say("Done."));
  expect(screen.read("save")).toMatch(/type its number: the latest is 1/);
  expect(screen.read("1")).toMatchObject({ id: "Save" });
});

it("presses an answer's button by its name after the channel's notice of the change", () => {
  const screen = new Screen(false);
  screen.show({ blocks: [buttons("Undo")] });
  screen.show(say("You unfollowed My Blog."), "channel");
  expect(screen.read("undo")).toMatchObject({ id: "Undo" });
  screen.show({ blocks: [buttons("Save")] }, "channel");
  screen.show(say("A post without buttons"), "channel");
  expect(screen.read("save")).toMatch(/^The last message has no/);
});

it("numbers a written file whose name is taken", async () => {
  for (const content of ["first", "second"]) await saveFile({ name: "feeds.opml", content }, root);
  expect(await saveFile({ name: "feeds.opml", content: "" }, root)).toBe(`Written to ${join(root, "feeds-3.opml")}`);
  expect(readFileSync(join(root, "feeds.opml"), "utf8")).toBe("first");
  expect(readFileSync(join(root, "feeds-2.opml"), "utf8")).toBe("second");
});

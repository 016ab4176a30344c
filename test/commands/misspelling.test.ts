import { expect, it } from "vitest";
import type { Refusal } from "../../commands/command.ts";
import { catalog } from "../../commands/table.ts";
import { readTyped } from "../../commands/typed.ts";

function refusalOf(name: string, text: string): string {
  try {
    return `accepted ${readTyped(catalog.commands, name, text).command.name}`;
  } catch (error) {
    const spans = (error as Refusal).paragraphs.flat();
    return spans.map((span) => (typeof span === "string" ? span : "name" in span ? `/${span.name}` : "")).join("");
  }
}

it.each([
  ["folow", "example.com", "“folow”. Did you mean /follow?"],
  ["feedkeep", "hlep", "“hlep”. Did you mean /feedkeep help?"],
  ["feedkeep", "unfolow x", "Did you mean /unfollow?"],
  ["feedkep", "export", "“feedkep”. Did you mean /feedkeep export?"],
  ["improt", "", "Did you mean /feedkeep import?"],
  ["feedkeep", "list", "“list”. Did you mean /following?"],
  ["feedkeep", "Subscribe example.com", "Did you mean /follow?"],
  ["search", "rust", "Did you mean /readlater?"],
  ["frolic", "", "“frolic”. /feedkeep help lists"],
  ["follow", "example.com exlude:ads", "“exlude”. Did you mean “exclude”?"],
  ["follow", "example.com include:rust colour:red", "Did you mean “color”?"],
])("answers /%s %s with the nearest name", (name, text, expected) => {
  expect(refusalOf(name, text)).toContain(expected);
});

it("keeps a misspelt option in a search as text, and remarks on it", () => {
  expect(readTyped(catalog.commands, "readlater", "deadlock tags:dotnet")).toMatchObject({
    values: { search: "deadlock tags:dotnet" },
    remark: expect.stringContaining("Did you mean “tag”?"),
  });
  expect(readTyped(catalog.commands, "readlater", "tab::new").remark).toBeUndefined();
});

it("remarks on a value without its option's name, which is read as a channel", () => {
  const remarkOn = (text: string) => readTyped(catalog.commands, "feedkeep", text).remark;
  expect(remarkOn("defaults compact")).toMatch(/as a channel.*style:compact/);
  expect(remarkOn("edit-all daily")).toMatch(/as a channel.*digest:daily/);
  for (const text of ["defaults <#C1> style:full", "defaults channel:news", "export news"])
    expect(remarkOn(text)).toBeUndefined();
});

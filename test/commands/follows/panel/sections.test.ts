import { expect, it } from "vitest";
import { optionsIn } from "../../../../commands/follows/panel/sections.ts";
import { SECTIONS } from "../../../../src/options/sections.ts";

it.each(SECTIONS)("the form $title has from one to five fields, as Discord requires", (section) => {
  expect(optionsIn(section).length).toBeGreaterThan(0);
  expect(optionsIn(section).length).toBeLessThanOrEqual(5);
  for (const { field } of optionsIn(section)) {
    expect(field.label.length).toBeLessThanOrEqual(45);
    expect(field.hint?.length ?? 0).toBeLessThanOrEqual(100);
  }
});

it("keeps the released sections at the indexes that their buttons hold", () => {
  expect(SECTIONS.slice(0, 3).map(({ title }) => title)).toEqual(["Filters", "Look", "Delivery"]);
});

import { describe, expect, it } from "vitest";
import { rulesOf } from "../../src/options/filter/rules.ts";
import { readOptions } from "../../src/options/options.ts";

const stored = { name: ":rocket: News", text: "{title} :tada:", exclude: "title=:x:, /:bug:|:ant:/, /(?:x:)/, ads" };

describe("options that were stored with the names of emoji", () => {
  it("show the emoji in Slack, where a filter looks for both the name and the emoji", () => {
    const options = readOptions(JSON.stringify(stored), "slack");
    expect(options).toMatchObject({ name: "🚀 News", text: "{title} 🎉", exclude: stored.exclude });
    expect(rulesOf(options).exclude).toBe(`${stored.exclude}, title=❌, /🐛|🐜/`);
  });

  it("mean the colons elsewhere", () => {
    const options = readOptions(JSON.stringify(stored), "discord");
    expect(options).toEqual(stored);
    expect(rulesOf(options).exclude).toBe(stored.exclude);
  });
});

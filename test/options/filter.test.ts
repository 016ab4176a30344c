import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { type Filterable, filterInputOf } from "../../src/options/filter/input.ts";
import { judge } from "../../src/options/filter/judge.ts";
import { normalize } from "../../src/options/filter/phrases.ts";
import { rulesOf } from "../../src/options/filter/rules.ts";
import { formatTerms, parseTerms } from "../../src/options/filter/terms.ts";
import { validateTerm } from "../../src/options/filter/validate.ts";
import { termList } from "../../src/options/kinds.ts";
import type { FollowOptions } from "../../src/options/options.ts";

const subject = (fields: Partial<Filterable>) =>
  filterInputOf({ title: null, link: null, author: null, summary: null, categories: [], html: "", ...fields });
const verdict = async (options: FollowOptions, fields: Partial<Filterable>) =>
  (await judge({ feedId: 1, rules: rulesOf(options) }, [subject(fields)]))[0]!;
const passes = async (options: FollowOptions, fields: Partial<Filterable>) => (await verdict(options, fields)).passes;

describe("a word or phrase", () => {
  it.each([
    [
      "rust",
      ["Rust 2.0", "trustrust rust", "𐐨rust𐐨 rust", "trust用rust", "(RUST)", "rust-based", "Rust's future", "用Rust写"],
      ["Trust", "rusty", "rust2"],
    ],
    ["sql server", ["SQL  Server", "SQL-Server", "sql\u00a0server"], ["MySQL server", "SQL servers"]],
    ["café", ["CAFE", "Cafe\u0301"], ["cafeteria"]],
    ["strasse", ["Straße"], ["Hauptstraße"]],
    ["c#", ["C# 14", "C♯", "F#/C#", "C#14"], ["C", "C++", "ABC#"]],
    ["c++", ["C++26", "C/C++"], ["C", "C#", "Objective-C"]],
    ["c", ["C is old", "C/C++"], ["C#", "C++", "ABC"]],
    [".net", [".NET 9", "ASP.NET", "asp.net", "Json.NET"], ["example.net", "the net", ".network"]],
    ["node.js", ["Node.js 24"], ["nodexjs"]],
    ["don't", ["Don’t"], ["done"]],
    ["東京", ["東京都の天気"], ["京都"]],
    ["ข่าว", ["อ่านข่าววันนี้"], ["ขาว"]],
    ["서울", ["서울에서"], ["부산"]],
    ["мир", ["МИР!"], ["мираж"]],
    ["🚀", ["Launch🚀"], ["Launch"]],
  ])("%s is found in %j and not in %j", async (include, found, missed) => {
    const titles = [...found, ...missed];
    const verdicts = await Promise.all(titles.map((title) => passes({ include }, { title })));
    expect(titles.filter((_, i) => verdicts[i])).toEqual(found);
  });

  it.each([
    [{ html: "<p>On <b>ru</b>st</p>" }, true],
    [{ html: "<p>Safe</p><p>rust</p>" }, true],
    [{ summary: "Rust" }, true],
    [{ categories: ["Rust"] }, true],
    [{ html: '<a href="/rust" class="rust">Go</a>' }, false],
    [{ author: "Rust", link: "https://example.com/rust" }, false],
  ])("in %j counts: %s", async (fields, verdict) => {
    expect(await passes({ include: "rust" }, fields)).toBe(verdict);
  });
});

describe("a filter", () => {
  const entry = { title: "Go 1.30", author: "Zoë Smith", categories: ["Web Dev"], html: "<p>Sponsored</p>" };

  it.each([
    [{}, true],
    [{ include: "rust, go" }, true],
    [{ include: "go", exclude: "sponsored" }, false],
    [{ exclude: "title=sponsored" }, true],
    [{ include: "author=zoe" }, true],
    [{ include: "author=go" }, false],
    [{ include: "category=web-dev" }, true],
    [{ include: "category=web" }, false],
    [{ include: "/^go \\d{1,2}\\./" }, true],
    [{ include: "title=/sponsored/" }, false],
  ])("%j lets the entry through: %s", async (options, verdict) => {
    expect(await passes(options, entry)).toBe(verdict);
  });

  it("ends on a pattern that would make a backtracking engine hang", async () => {
    expect(await passes({ include: "/(a+)+$/" }, { title: `${"a".repeat(5000)}!` })).toBe(false);
  });

  it("pings only when there is someone to ping and a chosen word is there", async () => {
    const mentions = [{ kind: "role", id: "1", name: "ops" } as const];
    const cases = [{}, { mentions }, { mentions, mentionFor: "go" }, { mentions, mentionFor: "rust" }];
    const pings = await Promise.all(cases.map(async (options) => (await verdict(options, entry)).pings));
    expect(pings).toEqual([false, true, true, false]);
  });
});

describe("a list of terms", () => {
  it.each([
    [' a ,, "b c"，d、“e”', "a, b c, d, e"],
    ["Author = Ada, /a{1,2}/i, tcp/ip", "author=Ada, /a{1,2}/, tcp/ip"],
    ["/r/rust, /a\\/b/", "/r/rust, /a\\/b/"],
  ])("%s is stored as %s", (typed, stored) => {
    expect(formatTerms(parseTerms(typed))).toBe(stored);
  });

  it("keeps a word that starts with a slash apart from a later pattern", () => {
    expect(parseTerms("/r/rust, /v\\d/").map(({ text }) => text)).toEqual(["/r/rust", "v\\d"]);
  });

  it.each([
    ["/[a/", /not valid: missing closing \]/],
    ["/(?<!a)b/", /looks ahead or behind/],
    ["/(a)\\1/", /refers back/],
    ["/a{900}/", /too large/],
    ["/[a-m].{400}[#%]/", /its size is 404, and the limit is 200. Use smaller repeat counts/],
    ["/v\\d+", /no closing slash/],
    ["category=", /needs a name/],
    ["--", /nothing to look for/],
  ])("%s is refused", async (typed, fault) => {
    expect(await validateTerm(parseTerms(typed)[0]!)).toMatch(fault);
  });

  it("can be run once it is accepted, whatever it holds", async () => {
    const unit = fc.constantFrom(..."/\\,\"'“ ()[*=ai", "title=");
    const runs = fc.asyncProperty(fc.string({ unit, maxLength: 12 }), async (typed) => {
      const parsed = await termList.parse(typed, {} as any);
      if (!("value" in parsed)) return;
      expect(formatTerms(parseTerms(parsed.value))).toBe(parsed.value);
      expect(await passes({ include: parsed.value }, { title: "a" })).toBeTypeOf("boolean");
    });
    await fc.assert(runs, { numRuns: 2000, seed: 1 });
  });

  it("is refused when taking its quotes off uncovers a faulty pattern", async () => {
    expect(await termList.parse(`'"/(/'`, {} as any)).toEqual({ error: expect.stringContaining("/(/ is not valid") });
  });
});

it("reads a run of combining marks only as far as any language needs", () => {
  const marks = "\u0f71\u0f72".repeat(5000);
  expect(normalize(`a${marks} b`)).toHaveLength(33);
  expect(normalize(`a${"\u0f72\u200b".repeat(5000)} b`)).toHaveLength(33);
});

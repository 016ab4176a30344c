import { expect, it } from "vitest";
import { loadPatternEngine, verdictOf } from "../../src/options/filter/filter.ts";
import { filterInputOf } from "../../src/options/filter/input.ts";
import { guessIntent } from "../../src/options/filter/intent.ts";
import { rulesOf } from "../../src/options/filter/rules.ts";
import { formatTerms, parseTerms } from "../../src/options/filter/terms.ts";

const guess = (text: string, alone = true) => guessIntent(parseTerms(text)[0]!, alone);

it.each([
  ["rust OR postgres", "rust, postgres", "", "operator"],
  ['"sql server" OR "c#"', "sql server, c#", "", "operator"],
  ["(rust OR go)", "rust, go", "", "operator"],
  ["title=rust OR go OR author=ada", "title=rust, title=go, author=ada", "", "operator"],
  ["rust or postgres", "rust, postgres", "", "words"],
  ["rust postgres", "rust, postgres", "", "words"],
  ['"sql server" postgres', "sql server, postgres", "", "words"],
  ["rust|go || sql server; c++", "rust, go, sql server, c++", "", "symbol"],
  ["deadl*", "/\\bdeadl/", "", "symbol"],
  ["*lock", "/lock\\b/", "", "symbol"],
  ["node.js*on", "/\\bnode\\.js\\S*on\\b/", "", "symbol"],
  ["-jobs", "", "jobs", "operator"],
  ["rust -jobs -ads", "rust", "jobs, ads", "operator"],
  ["rust OR go AND NOT job offer", "rust, go", "job offer", "operator"],
])("reads %s", (text, wanted, unwanted, evidence) => {
  const intent = guess(text)!;
  expect([formatTerms(intent.wanted), formatTerms(intent.unwanted), intent.evidence]).toEqual([
    wanted,
    unwanted,
    evidence,
  ]);
});

it.each(["rust", "e-mail", "c++", "A*", "OR", "state of the art", "author=Ada Lovelace", "/a|b*/", "404 not found"])(
  "leaves %s alone",
  (text) => expect(guess(text)).toBeNull(),
);

it("takes a phrase in a list with commas as meant", () => {
  expect(guess("sql server", false)).toBeNull();
});

it.each([
  ["rust AND postgres", "Postgres", "in Rust", true],
  ["rust AND postgres", "Postgres", "in trust", false],
  ["(rust OR c#) AND deadl*", "Deadlocks", "in C#", true],
  ["deadl*", "Deadlocks", "", true],
  ["*lock", "Locksmiths", "", false],
])("offers for %s a pattern that judges “%s”, “%s” as %s", async (text, title, html, passes) => {
  await loadPatternEngine();
  const entry = filterInputOf({ title, html, link: null, author: null, summary: null, categories: [] });
  expect(verdictOf(rulesOf({ include: formatTerms(guess(text)!.wanted) }), entry).passes).toBe(passes);
});

import { expect, it } from "vitest";
import { truncate } from "../../src/text/truncate.ts";

it.each([
  ["leaves what fits", "one two", 7, "one two"],
  ["cuts at a word", "one two three, four", 17, "one two three…"],
  ["cuts inside a word when no space is near", "a bcdefghijkl", 8, "a bcdef…"],
  ["keeps a joined emoji whole", "ab👩‍👩‍👧cd", 8, "ab…"],
  ["keeps an accent with its letter", "abe\u0301cd", 4, "ab…"],
])("%s", (_, text, max, expected) => {
  expect(truncate(text, max)).toBe(expected);
});

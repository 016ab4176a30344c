import { expect, it } from "vitest";
import { nearest } from "../../src/text/nearest.ts";

it.each([
  ["folow", "follow"],
  ["HLEP", "help"],
  ["unfolow", "unfollow"],
  ["folowign", "following"],
  ["frolic", undefined],
  ["he", undefined],
  ["", undefined],
])("takes “%s” for %s", (typed, meant) => {
  expect(nearest(typed, ["follow", "following", "unfollow", "help"])).toBe(meant);
});

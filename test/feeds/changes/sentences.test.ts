import { expect, it } from "vitest";
import { sentencesOf } from "../../../src/feeds/changes/sentences.ts";

function added(before: string, after: string): string[] {
  const known = new Set(sentencesOf(before).map(({ key }) => key));
  return sentencesOf(after).flatMap(({ key, text }) => (known.has(key) ? [] : text));
}

it.each([
  ["Nice. 9 comments", "Nice. 1,204 comments"],
  ["Nice.", "Nice. 1 comment"],
  ["Points: 3 | Comments (0)", "Points: 41 | Comments (7)"],
  ["By Ada, 1.1k views, ❤️ 3", "By Ada, 2k views, ❤️ 12"],
  ["Ada wrote this just now.", "Ada wrote this about an hour ago."],
  ["Ada wrote this 5 min ago.", "Ada wrote this 2 days, 3 hours ago."],
  ["All well. Last updated: Mon, 21 Dec 2026 09:00 GMT", "All well. Last updated: Tue, 22 Dec 2026 10:15 GMT"],
  ["All well as of 9:00 am.", "All well as of 2:30 pm."],
  ["Served by web at 2026-12-21T09:00:01.123Z", "Served by web at 2026-12-22T10:00:07.456Z"],
  ["Page generated in 0.12 seconds", "Page generated in 0.31 seconds"],
  ["<p>One, two. Three.</p>", "<div><b>Three!</b></div><p>One two.</p>"],
  ["One. Two.", "One."],
])("finds nothing new from “%s” to “%s”", (before, after) => {
  expect(added(before, after)).toEqual([]);
});

it.each([
  ["Hello. Version 1.2 is out.", "Hello. Version 1.3 is out.", "Version 1.3 is out."],
  ["Work begins at 14:00 UTC.", "Work begins at 16:00 UTC.", "Work begins at 16:00 UTC."],
  ["The show is on May 3.", "The show is on May 9.", "The show is on May 9."],
  ["Still looking.", "Still looking. Still looking.", "Still looking."],
  ["調査中です。", "調査中です。復旧しました。", "復旧しました。"],
])("finds what is new from “%s” to “%s”", (before, after, sentence) => {
  expect(added(before, after)).toEqual([sentence]);
});

import { expect, it } from "vitest";
import { isFilePath, isLikelyFileName } from "../../../src/sources/import/file-name.ts";

const namesFile = (text: string) => isFilePath(text) || isLikelyFileName(text);

it.each([
  "feeds.opml",
  "feeds.md",
  "feeds",
  "feeds.list",
  "feeds.opml.bak",
  "my feeds.org",
  "old/a.csv",
  "~/a",
  "C:\\a",
])("takes %s for a file", (text) => expect(namesFile(text)).toBe(true));

it.each([
  "example.com",
  "Example.DE.",
  "feeds.example.co.uk",
  "example.blog",
  "пример.рф",
  "localhost",
  "127.0.0.1",
  "nas.local",
  "nas:8080",
  "www.point.md",
  "point.md/feeds.opml",
  "wiki.corp/feeds.opml",
  "example.com/feeds.opml",
  "example.com?list=feeds.json",
  "https://feeds.md",
])("takes %s for an address", (text) => expect(namesFile(text)).toBe(false));

it.each(["point.md", "lists.zip", "wiki.corp", "feeds.bak"])("leaves it to a fetch whether %s is a host", (text) =>
  expect([isFilePath(text), isLikelyFileName(text)]).toEqual([false, true]),
);

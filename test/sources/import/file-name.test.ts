import { expect, it } from "vitest";
import { isBareFileName, isFilePath } from "../../../src/sources/import/file-name.ts";

const namesFile = (text: string) => isFilePath(text) || isBareFileName(text, ["*.corp"]);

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
  "wiki.corp",
  "example.com/feeds.opml",
  "example.com?list=feeds.json",
  "https://feeds.md",
])("takes %s for an address", (text) => expect(namesFile(text)).toBe(false));

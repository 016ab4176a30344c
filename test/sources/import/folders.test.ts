import fc from "fast-check";
import { expect, it } from "vitest";
import { readImport } from "../../../src/sources/import/read.ts";
import { writeOpml } from "../../../src/sources/import/write-opml.ts";
import { oneLine } from "../../../src/text/characters.ts";
import { folderName } from "../../../src/text/folder-name.ts";

const read = (text: string): any => readImport(Buffer.from(text), undefined, { withFolders: true });
const foldersOf = (text: string) => read(text).feeds.map(({ folders }: any) => folders);
const feed = (name: string, rest = "/") => `<outline text="${name}" xmlUrl="https://${name}.example/rss" ${rest}>`;
const folder = (name: string, ...inside: string[]) => `<outline text="${name}">${inside.join("\n")}</outline>`;

it.each([
  [
    "nested outlines",
    folder("A", feed("a"), folder("B", feed("b")), feed("c")) + feed("d"),
    [["A"], ["A › B"], ["A"], []],
  ],
  ["a feed in two folders", folder("A", feed("a")) + folder("B", feed("a"), feed("a")), [["A", "B"]]],
  [
    "empty and nameless folders",
    `<outline text="Empty" />${feed("a")}${folder("A", `<outline>${feed("b")}</outline>`, feed("c"))}`,
    [[], ["A"], ["A"]],
  ],
  ["feeds with end tags", folder("A", `${feed("a", "")}</outline>`, feed("b")) + feed("c"), [["A"], ["A"], []]],
  ["feeds that are never closed", folder("A", feed("a", ""), feed("b", "")) + feed("c", ""), [["A"], ["A"], []]],
  [
    "a feed with its episodes",
    folder("A", `${feed("a", "")}<outline text="One"/></outline>`, feed("b")),
    [["A"], ["A"]],
  ],
  ["markup in an attribute", `<outline text="A" description="x<br/>y">${feed("a")}</outline>`, [["A"]]],
  ["categories", feed("a", 'category="/Tech/SQL, news,TV/Film"/'), [["Tech › SQL", "news", "TV/Film"]]],
  ["a category that repeats the folder", folder("A, B/C", feed("a", 'category="/A, B/C"/')), [["A, B/C"]]],
  ["names that look like markup", folder("&lt;b&gt;R&amp;D&lt;/b&gt;", feed("a")), [["<b>R&D</b>"]]],
])("reads the folders of %s", (_, body, folders) => {
  expect(foldersOf(`<opml><body>${body}</body></opml>`)).toEqual(folders);
});

it("reads a table's column of folders", () => {
  expect(foldersOf("Feed;Folder\nhttps://a.example/rss;Tech\nhttps://b.example/rss;\n")).toEqual([["Tech"], []]);
});

it("reads back any title and folders that it writes", () => {
  const unit = fc.constantFrom(..."ab é<>&\"'“”/,=😀", " › ", "&amp;", "<b>", "</b>", " x=y", "</outline>", "<!--");
  const text = fc.string({ unit, maxLength: 8 });
  const folders = fc.uniqueArray(text.map(folderName).filter(Boolean), { maxLength: 4 });
  fc.assert(
    fc.property(text.map(oneLine).filter(Boolean), folders, (title, folders) => {
      const url = "https://a.example/?a=1&b=2";
      const [back, ...others] = read(writeOpml("Feedkeep", [{ url, title, folders, site: null }])).feeds;
      expect([back.url, back.title, back.folders.sort(), others]).toEqual([url, title, folders.toSorted(), []]);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

import { expect, it } from "vitest";
import { parseDocument } from "../../../src/sources/parse/document.ts";
import { rss } from "../../site.ts";

const AT = "https://kiln.example/";
const img = (name: string, more = "") => `<img src="${AT}${name}" ${more}>`;
const media = (name: string, more = "") => `<media:content url="${AT}${name}" medium="image" ${more}/>`;
const ARTICLE = `<p>${"The glaze ran. ".repeat(60)}</p>`;

async function read(html: string, extra = "") {
  const xml = rss("Kiln", [{ title: "Pots", link: AT, guid: "1", date: null, html, extra }]);
  const result: any = await parseDocument({
    bytes: Buffer.from(xml),
    contentType: null,
    url: AT,
    knownHashes: new Set(),
  } as never);
  return result.feed.entries[0];
}

it.each([
  ["five attachments", "Hi", [..."abcde"].map((name) => media(`${name}.jpg`)).join(""), "a.jpg b.jpg c.jpg d.jpg"],
  ["enclosures", "Hi", `<enclosure url="${AT}a.jpg"/><enclosure url="${AT}b.jpg"/>`, "a.jpg b.jpg"],
  ["a caption's pictures", `Hi${img("a.jpg")}${img("e.png", 'class="emoji"')}${img("b.jpg")}`, "", "a.jpg b.jpg"],
  ["a script's pictures", img("i.php?id=1") + img("i.php?id=2"), "", "i.php?id=1 i.php?id=2"],
  [
    "a gallery",
    `<div class="gallery">${img("a.jpg")}${img("b.jpg")}</div>${ARTICLE}${img("c.jpg")}`,
    "",
    "a.jpg b.jpg",
  ],
  ["an article", img("a.jpg") + img("b.jpg") + ARTICLE, media("a.jpg") + media("b.jpg"), "a.jpg"],
  ["an excerpt", "It began […]", media("a.jpg") + media("b.jpg"), "a.jpg"],
  ["a group", "Hi", `<media:group>${media("a.jpg")}${media("b.jpg")}</media:group>`, "a.jpg"],
  ["a thumbnail", "Hi", `${media("a.jpg", 'width="900"')}<media:thumbnail url="${AT}b.jpg"/>`, "a.jpg"],
  ["sizes by name", "Hi", media("a.jpg?w=900") + media("a.jpg?w=300") + media("a-640x480.jpg"), "a.jpg?w=900"],
  [
    "sizes by shape",
    "Hi",
    media("a.jpg", 'width="900" height="600"') + media("b.jpg", 'width="300" height="200"'),
    "a.jpg",
  ],
])("chooses among %s", async (_, html, extra, names) => {
  const { image, pictures = [{ url: image }] } = await read(html, extra);
  expect(pictures.map(({ url }: { url: string }) => url.replace(AT, "")).join(" ")).toBe(names);
});

it("keeps a size in pixels and an alt text that says something", async () => {
  const html = img("a.jpg", 'width="800" height="450px" alt="A jug"') + img("b.jpg", 'width="100%" alt="b.jpg"');
  expect((await read(html)).pictures).toEqual([
    { url: `${AT}a.jpg`, width: 800, height: 450, alt: "A jug" },
    { url: `${AT}b.jpg` },
  ]);
});

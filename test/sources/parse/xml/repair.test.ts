import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, it } from "vitest";
import { readImport } from "../../../../src/sources/import/read.ts";
import { writeOpml } from "../../../../src/sources/import/write-opml.ts";
import { plainText } from "../../../../src/text/plain-text.ts";
import { atom, item, parse, read, rss, rssEntry, titles } from "../../documents.ts";

const TWO = rss(item("One") + item("Two"));

it.each([
  ["blank lines and a PHP warning first", `\n\n<br /><b>Warning</b>: headers already sent in <b>feed.php</b>\n${TWO}`],
  ["junk after the root", `${TWO}<!-- cached -->${"<br>".repeat(500)}<script>a<b</script>`],
  ["a cut-off end", TWO.replace("</channel></rss>", "<item><title>Thr")],
  ["control characters", TWO.replace("One", "O\0n\x0be")],
  ["an undeclared prefix", rss(item("One", "<x:y z=1>a</x:y>") + item("Two"))],
  ["an item that is never closed", TWO.replace("</item>", "")],
  ["a field that is never closed", TWO.replace("One</title>", "One<link>/a</link>")],
  ["unescaped HTML", rss(`<item><description><p>a<br>b < c</description><title>One</title></item>${item("Two")}`)],
  [
    "a CDATA section that never ends",
    rss(item("One", "<description><![CDATA[a</description>") + item("<![CDATA[Two]]>")),
  ],
  [
    "an item quoted in CDATA and in a comment",
    rss(
      `${item("One", `<description><![CDATA[</item>${item("No")}]]></description>`)}<!-- ${item("No")} -->${item("Two")}`,
    ),
  ],
  ["an item inside an item", rss(`<item><related>${item("No")}</related><title>One</title></item>${item("Two")}`)],
  ["upper-case tags", TWO.replace(/<\/?\w+/g, (tag) => tag.toUpperCase())],
  [
    "a bad date and an empty link",
    atom("<entry><title>One</title><updated>soon</updated><link/></entry><entry><title>Two</title></entry>"),
  ],
  ["one item nested without end", rss(item("One", "<a>".repeat(10_000)) + item("Two"))],
  [
    "JSON with a line break in a string and trailing commas",
    '{"items":[{"title":"One","content_text":"a\nb",},{"title":"Two"},]} x',
  ],
  ["JSON that is cut off", '{"items":[{"title":"One","content_text":""},{"title":"Two"},{"title":"Thr'],
])("reads every whole entry despite %s", async (_, document) => expect(await titles(document)).toEqual(["One", "Two"]));

it("reads bare ampersands, HTML's entities and emoji written as two surrogates", async () => {
  expect(
    await rssEntry("<title>R&D&nbsp;&eacute; &#146; &#55357;&#56832; &notes;</title><link>/?a=1&copy=2</link>"),
  ).toMatchObject({
    title: "R&D é ’ 😀 &notes;",
    link: "https://example.com/?a=1&copy=2",
  });
});

it("reads an entry with nothing in it", async () => {
  expect(await titles(atom("<entry></entry><entry><title>Two</title></entry>"))).toEqual([null, "Two"]);
});

it("neither resolves nor expands declared entities", async () => {
  const doctype = '<!DOCTYPE rss [<!ENTITY file SYSTEM "secret.txt"><!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">]>';
  expect(await titles(rss(item("&file; &b;")).replace("<rss", `${doctype}<rss`))).toEqual(["&file; &b;"]);
});

it("refuses a document past a limit, and names the limit", async () => {
  for (const deep of [rss("<a>".repeat(201)), `{"items":${"[".repeat(201)}`]) {
    expect(await parse(deep)).toEqual({ kind: "limit", problem: expect.stringContaining("200 levels") });
  }
  expect(await parse(rss("<item>".repeat(200_001)))).toEqual({
    kind: "limit",
    problem: expect.stringContaining("200,000 entries"),
  });
});

it("keeps the whole of a long title, link and body", async () => {
  const [title, path, html] = ["😀".repeat(2500), "a".repeat(3000), "<".repeat(1_000_000)];
  const [entry] = (await read(rss(item(title, `<link>/${path}</link><description>${html}</description>`)))).entries;
  expect(entry).toMatchObject({ title, link: `https://example.com/${path}`, html });
});

it("survives any damage to a document, and puts out only clean text and web addresses", async () => {
  const body = '<p>Привет, <a href="/a">мир</a> &amp; 😀</p><img src="p.png">';
  const samples = [
    rss(
      item(
        "Один &amp; два",
        `<link>/a</link><guid>1</guid><author>Ада</author><pubDate>3 Mar 26 09:05 EST</pubDate><description><![CDATA[${body}]]></description><enclosure url="a.mp3"/>`,
      ).repeat(2),
    ),
    atom(
      `<entry xml:base="/b/"><id>1</id><author><name>Ада</name></author><link href="a"/><category term="x"/><content type="xhtml">${body}</content></entry>`,
    ),
    JSON.stringify({
      version: "https://jsonfeed.org/version/1",
      items: [{ id: "1", title: "Один", tags: ["x"], content_html: body }],
    }),
    writeOpml("Мои", [{ url: "https://example.com/?a&b", title: "Один", site: null }]),
  ];
  const pieces = [
    "",
    "<",
    ">",
    "&",
    '"',
    "\0",
    "&#0;",
    "&#xd83d;",
    "\\ud83d",
    "\\u0000",
    "<![CDATA[",
    "]]>",
    "<!--",
    "<item>",
    "</item>",
    "</title>",
    "<__proto__>",
    " url=1",
    "\xff\xfe",
    "\xe2\x80",
  ];
  const damage = fc.tuple(fc.nat(), fc.nat(12), fc.constantFrom(...pieces));
  const encodings = fc.constantFrom("utf-8", "utf-8", "utf-8", "utf-16", "koi8-r", "shift_jis");
  const property = fc.asyncProperty(
    fc.constantFrom(...samples),
    encodings,
    fc.array(damage, { maxLength: 8 }),
    async (sample, encoding, damages) => {
      let bytes = iconv.encode(sample, encoding);
      for (const [place, removed, piece] of damages) {
        const at = place % (bytes.length + 1);
        bytes = Buffer.concat([bytes.subarray(0, at), Buffer.from(piece, "latin1"), bytes.subarray(at + removed)]);
      }
      const parsed = await parse(bytes);
      JSON.stringify([parsed, readImport(bytes), plainText(bytes.toString())], (key, value) => {
        if (typeof value !== "string") return value;
        expect(value.isWellFormed() && !value.includes("\0"), `${key}: ${value}`).toBe(true);
        if (/^(?:link|image|url|site)$/.test(key)) expect(value).toMatch(/^https?:\/\//);
        return value;
      });
    },
  );
  await fc.assert(property, { seed: 20260303, numRuns: 1000 });
});

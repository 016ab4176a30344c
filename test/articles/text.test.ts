import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { articleOfLink } from "../../src/articles/article.ts";
import { extractPage } from "../../src/articles/extract.ts";
import { readableHtml } from "../../src/articles/readable.ts";
import { isTeaser } from "../../src/articles/teaser.ts";
import type { Prose } from "../../src/chat/message.ts";
import { spansOf } from "../../src/chat/message.ts";
import { blocksOf } from "../../src/prose/blocks.ts";
import { blockLength, paginate } from "../../src/prose/paginate.ts";
import { sanitiseArticle } from "../../src/prose/sanitise.ts";
import { textOfSpans } from "../../src/prose/spans.ts";
import { LISTINGS, LONG_ARTICLE } from "./long-article.ts";

const BASE = "https://example.com/blog/post";
const clean = (html: string) => sanitiseArticle(html, BASE);
const blocks = async (html: string) => blocksOf(await clean(html));

describe("sanitising", () => {
  it.each([
    ["<p onclick='x()' style='color:red' id='a' class='b'>Hi</p><script>x()</script>", "<p>Hi</p>"],
    ["<a href='javascript:x()'>a</a><a href=' data:text/html,x'>b</a>", "<span>a</span><span>b</span>"],
    ["<form action='/x'><input name='a'><button>Go</button></form><style>p{}</style><p>a</p>", "<p>a</p>"],
    ["<svg><script>x()</script></svg><base href='//b.example'><meta http-equiv='refresh'><p>a</p>", "<p>a</p>"],
    ["<p>a<img src='/t.gif' width='1' height='1'><img src='data:image/svg+xml,x'></p>", "<p>a</p>"],
    ["<p hidden>a</p><div style='display: none'>b</div><p>c</p>", "<p>c</p>"],
    ["<div hidden><img><b>a</b><br hidden></div><hidden dir=rtl>b</hidden><style hidden>c</style><i>d</i>", "<i>d</i>"],
    ["<p>a</p><xmp hidden></hidden><script>x()</script></xmp>", expect.not.stringContaining("<script")],
    ["<pre class='admin'>a</pre><pre class='brush: SQL'>b</pre>", '<pre>a</pre><pre class="language-sql">b</pre>'],
    ["<pre>a<br>\nb<br>\r\n  c</pre>", "<pre>a<br />b<br />  c</pre>"],
    ["if a < b\nthen c\n\nList<T>", "<p>if a &lt; b then c</p><p>List&lt;T&gt;</p>"],
  ])("makes %s safe", async (html, safe) => expect(await clean(html)).toEqual(safe));

  it("makes addresses absolute, loads lazy images and turns players into links", async () => {
    const html = await clean(
      "<a href='../a'>a</a><img data-src='b.png' src='x.gif'><iframe src='//v.example/1'></iframe>",
    );
    expect(html).toContain('href="https://example.com/a"');
    expect(html).toContain('src="https://example.com/blog/b.png"');
    expect(html).toMatch(/<a href="https:\/\/v.example\/1"[^>]*>Embedded content<\/a>/);
  });

  it("keeps the words of absurdly nested markup", async () => {
    expect(await clean(`${"<div>".repeat(200_000)}deep</div>`)).toBe("<p>deep</p>");
    expect(await clean(`${"<b><i>".repeat(201)}deep</i>`)).toBe("<p>deep</p>");
  });

  it("shows the summary of an article without words, and says where one is too long to show", async () => {
    const shown = (html: string) => readableHtml({ ...articleOfLink(BASE), html, summary: "a < b" });
    expect(await shown("<p>&nbsp;</p> <script>x()</script>")).toBe("<p>a &lt; b</p>");
    expect(await shown("<p> <b>x</b></p>")).toBe("<p> <b>x</b></p>");
    expect((await shown(`<p>${"word ".repeat(200_001)}end</p>`)).slice(-100)).toMatch(/w\w*<\/p>.*too long to show/);
    expect(await shown(`<p>a</p>${"<img>".repeat(50_000)}<p>end</p>`)).toMatch(/^<p>a<\/p><p><em>The rest is too long/);
  });

  it("keeps the shape of a long table that leaves out its end tags", async () => {
    expect(await clean(`<table>${"<tr><td>a<br><td>b".repeat(4000)}</table>`)).toMatch(
      /^<table><tr><td>a<br \/><\/td>/,
    );
  });
});

describe("chat blocks", () => {
  it("keeps headings, styles, links, quotes and captions", async () => {
    const html = `<h2>A <em>title</em></h2><p>One <b>two</b>\n <a href="/x">three <i>3</i></a>,<br><code>f()</code></p>
      <blockquote><p>Said</p></blockquote><hr><figure><img src="/i.png" alt="Plan"><figcaption>Fig</figcaption></figure>`;
    expect(await blocks(html)).toEqual([
      { kind: "heading", text: "A title" },
      {
        kind: "text",
        text: [
          "One ",
          { kind: "strong", text: "two" },
          " ",
          { kind: "link", text: "three 3", url: "https://example.com/x" },
          ",\n",
          { kind: "code", text: "f()" },
        ],
      },
      { kind: "quote", text: ["Said"] },
      { kind: "divider" },
      { kind: "text", text: [{ kind: "link", text: "🖼 Plan", url: "https://example.com/i.png" }] },
      { kind: "note", text: ["Fig"] },
    ]);
  });

  it("goes on numbering after code inside a list, and keeps inner lists", async () => {
    expect(await blocks("<ol start=3><li>a<ul><li>b</ul><li>c<pre>  x\n  y</pre><li>d</ol>")).toEqual([
      { kind: "list", start: 3, items: [["a"]] },
      { kind: "list", indent: 1, items: [["b"]] },
      { kind: "list", start: 4, items: [["c"]] },
      { kind: "code", text: "  x\n  y" },
      { kind: "list", start: 5, items: [["d"]] },
    ]);
  });

  it("knows a listing by its lines or its font", async () => {
    const listing = "a<br>\n&nbsp; b";
    for (const html of [`<p><code>${listing}</code></p>`, `<div style="font-family: monospace">${listing}</div>`]) {
      expect(await blocks(html)).toEqual([{ kind: "code", text: "a\n  b" }]);
    }
  });

  it("shows a table row by row, and a listing without its line numbers", async () => {
    const table = "<table><tr><td>a</td><td>b</td></tr><tr><td>1</td><td>2</td></tr></table>";
    const listing = "<table><tr><td class='gutter'><pre>1\n2</pre></td><td><pre>x<br>y</pre></td></tr></table>";
    expect(await blocks(table + listing)).toEqual([
      { kind: "text", text: ["a | b\n1 | 2"] },
      { kind: "code", text: "x\ny" },
    ]);
  });
});

describe("pages", () => {
  it("splits only the listing that no page could hold, and that between lines", async () => {
    const pages = paginate(await blocks(LONG_ARTICLE), 2900);
    const code = (language: string) =>
      pages.flat().flatMap((block) => (block.kind === "code" && block.language === language ? [block.text] : []));
    expect(code("sql")).toEqual([LISTINGS.sql]);
    expect(code("csharp").length).toBeGreaterThan(1);
    expect(code("csharp").join("\n")).toBe(LISTINGS.csharp);
    expect(pages.map((page) => page.at(-1)!.kind)).not.toContain("heading");
  });

  it("loses nothing and overfills no page, whatever the blocks", () => {
    const piece = fc.tuple(fc.constantFrom("a ", "*", "長", "😀", "x\n", "Go. "), fc.integer({ min: 1, max: 1500 }));
    const text = piece.map(([unit, times]) => unit.repeat(times));
    const span = fc.oneof(
      text,
      fc.record({ kind: fc.constant("link"), text, url: fc.constant(BASE + "/".repeat(570)) }),
    );
    const spans = fc.array(span, { minLength: 1, maxLength: 3 });
    const block = fc.oneof(
      fc.record({ kind: fc.constantFrom("text", "quote"), text: spans }),
      fc.record({ kind: fc.constantFrom("heading", "code"), text }),
      fc.record({ kind: fc.constant("list"), items: fc.array(spans, { minLength: 1, maxLength: 3 }) }),
    ) as fc.Arbitrary<Prose>;
    const letters = (all: Prose[]) =>
      all
        .flatMap((one) => (one.kind === "list" ? one.items : "text" in one ? [one.text] : []))
        .map((one) => textOfSpans(spansOf(one)))
        .join("")
        .replaceAll("\n", "");
    fc.assert(
      fc.property(fc.array(block, { maxLength: 5 }), (given) => {
        const pages = paginate(given, 2900);
        for (const page of pages)
          expect(page.reduce((sum, one) => sum + blockLength(one), 0)).toBeLessThanOrEqual(2900);
        expect(letters(pages.flat())).toBe(letters(given));
        expect(JSON.stringify(pages)).not.toMatch(/\\ud[89a-f]/);
      }),
      { seed: 1, numRuns: 60 },
    );
  });
});

describe("articles on pages", () => {
  it("knows a teaser by its length or by how it ends", () => {
    const long = `<p>${"Some words here. ".repeat(120)}</p>`;
    expect(isTeaser({ link: BASE, html: "<p>Short.</p>" })).toBe(true);
    expect(isTeaser({ link: BASE, html: `${long}<a href="/x">Continue reading</a>` })).toBe(true);
    expect(isTeaser({ link: BASE, html: long })).toBe(false);
    expect(isTeaser({ link: null, html: "" })).toBe(false);
  });

  it("reads a page in a legacy encoding that leaves out <html> and <body>", async () => {
    const page = `<!doctype html><title>Café</title><nav><a href="/">Menu</a></nav><article>${LONG_ARTICLE}</article>`;
    const bytes = Buffer.from(page, "latin1");
    const read = await extractPage({ kind: "page", url: BASE, bytes, contentType: "text/html; charset=iso-8859-1" });
    expect(read.title).toBe("Café");
    expect(read.html).toContain("The very end.");
    expect(read.html).toContain('class="language-sql"');
    expect(read.html).not.toContain("Menu");
  });

  it("gives up on an absurdly nested page before it reads it", async () => {
    const bytes = Buffer.from("<div>".repeat(200_000));
    await expect(extractPage({ kind: "page", url: BASE, bytes, contentType: "text/html" })).rejects.toThrow("nested");
  });
});

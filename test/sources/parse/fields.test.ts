import { expect, it } from "vitest";
import { firstImage } from "../../../src/sources/parse/fields/image.ts";
import { summarise } from "../../../src/sources/parse/fields/summary.ts";
import { plainTitle } from "../../../src/sources/parse/fields/title.ts";

it.each([
  ["<b>New</b>:<br>a <a href='/'>link</a>", "New: a link"],
  ["Q&amp;amp;A &amp;#8211; it&rsquo;s", "Q&A – it’s"],
  ["&lt;em&gt;Dune&lt;/em&gt; reviewed", "Dune reviewed"],
  ["List<T> and Map<A, B>", "List<T> and Map<A, B>"],
  ["List&lt;T&gt;", "List<T>"],
  ["The <br> tag and <b>", "The <br> tag and <b>"],
  ["<code>&lt;b&gt;x&lt;/b&gt;</code> explained", "<b>x</b> explained"],
  ["*a* `b` @everyone <!channel>", "*a* `b` @everyone <!channel>"],
  [" Two\n lines\x1b ", "Two lines"],
  ["<b></b>", null],
])("reads the title %j", (raw, title) => expect(plainTitle(raw)).toBe(title));

it.each([
  '<p>Locks.</p><p>The post <a href="/">Locks, v1.2</a> appeared first on <a href="/">A Blog</a>.</p>',
  "Locks. The post Locks first appeared on A Blog.",
  '<p>Locks. <a href="/">Continue reading <span>Locks</span> →</a></p>',
  "<p>Locks.</p><p>Continue reading on A Blog »</p>",
  "<p>Locks.</p><a href='/'>Read more...</a>",
  "<p>Locks.</p><p>Der Beitrag Locks erschien zuerst auf A Blog.</p>",
  "<p>Locks.</p> submitted by <a>/u/ada</a><br><a>[link]</a> <a>[comments]</a>",
  "<h1>Title</h1><figure><figcaption>Photo: Ada</figcaption></figure><style>p{}</style><p>Locks.</p>",
  '<div class="post category-social">Locks.</div><div class="sharedaddy"><div>Share</div> it</div>',
  "&lt;p&gt;Locks.&lt;/p&gt;",
  "&lt;!-- start --&gt;&lt;p&gt;Locks.&lt;/p&gt;",
])("summarises %s without its boilerplate", (html) => expect(summarise(html, "Title")).toBe("Locks."));

it.each([
  "Children should read more books.",
  "Read more books. They help.",
  "The post office appeared closed.",
  "Use List<T> when a < b.",
])("leaves the sentence %j whole", (text) => expect(summarise(text, null)).toBe(text));

it("keeps headings and list items apart", () => {
  expect(summarise("<h2>Fixes</h2><ul><li>Faster</li><li>Smaller</li></ul>", null)).toBe("Fixes: Faster · Smaller");
});

it("ends a summary where its introduction gives way to a section", () => {
  const introduction = "A writer adds pages. ".repeat(8).trim();
  expect(summarise(`<p>${introduction}</p><h2>Next</h2><p>More.</p>`, null)).toBe(introduction);
  expect(summarise("<p>Short.</p><h2>Next</h2><p>More.</p>", null)).toBe("Short. Next: More.");
});

it("truncates a long summary at a word", () => {
  expect(summarise(`<p>${"word ".repeat(5000)}</p>`, null)).toBe(`${"word ".repeat(56).trim()}…`);
});

it("gives wide characters the same few lines", () => {
  expect(summarise("図書館".repeat(200), null)).toBe(`${"図書館".repeat(46)}図…`);
});

it.each([
  "https://example.com/p.php?idsite=8&amp;rec=1",
  "https://stats.example.com/hit?page=1",
  "https://www.google-analytics.com/collect?v=1",
])("ignores the tracking pixel %s", (counter) => {
  const photo = "https://stats.example.com/charts/2026.png?w=800";
  expect(firstImage(`<img src="${counter}"><img src="${photo}">`, null)).toBe(photo);
});

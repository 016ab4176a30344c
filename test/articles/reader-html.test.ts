import { expect, it } from "vitest";
import { adaptArticleHtml } from "../../src/articles/reader-html.ts";

it("puts headings under the title without skipping a level", () => {
  expect(adaptArticleHtml("<h4>a</h4><h1>b</h1><h5>c</h5><h5>d</h5>", 2)).toBe(
    "<h3>a</h3><h3>b</h3><h4>c</h4><h4>d</h4>",
  );
});

it("drops the gaps that an author made by hand", () => {
  expect(adaptArticleHtml("<p>a</p><br /><p>\u00a0</p>b<br /><br /><br />c", 2)).toBe("<p>a</p>b<br /><br />c");
});

it("links a written address, but none in code, a link or an attribute", () => {
  const url = "https://a.example/?b=1&amp;c=2";
  expect(adaptArticleHtml(`&lt;${url}&gt;.`, 2)).toBe(
    `&lt;<a target="_blank" href="${url}" rel="noopener noreferrer nofollow">${url}</a>&gt;.`,
  );
  const literal = `<code>${url}</code><a><b>${url}</b></a><img alt="${url}" />`;
  expect(adaptArticleHtml(literal, 2)).toBe(literal);
});

it("names a link that holds no words after its site", () => {
  const link = (content: string) => adaptArticleHtml(`<a href="https://a.example/b">${content}</a>`, 2);
  expect(link(' <b><img alt="" /></b>')).toContain(' aria-label="a.example">');
  for (const named of ['<img alt="Plan" />', "<b>Plan</b>"]) expect(link(named)).not.toContain("aria-label");
});

it.each([
  ["<p>a<a x><h2><i>b</i></h2></a></p>", "<p>a<h3><a x><i>b</i></a></h3>"],
  ["<ol><li><p>a<li><p>b</p></li></p></li></ol>", "<ol><li><p>a<li><p>b</p></li></li></ol>"],
  ["<ul><br /><li>a</li></ul>", "<ul><li>a</li></ul>"],
  ['<tr><th colspan="2"> </th><th>a</th></tr>', '<tr><td colspan="2"></td><th>a</th></tr>'],
])("leaves a screen reader nothing empty in %s", (safe, shown) => expect(adaptArticleHtml(safe, 2)).toBe(shown));

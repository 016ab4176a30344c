import { expect, it } from "vitest";
import { markdown } from "../../adapters/discord/render/markdown.ts";
import { entryText } from "../../src/prose/entry-text.ts";
import { entry } from "../feeds/entry.ts";
import { startPipeline } from "../pipeline.ts";

const link = "https://kiln.example/a";
const read = (html: string) => entryText({ html, base: null, link, title: "Firing day" });

it.each([
  ["a repeated title", "<h1>Firing day</h1><p>Hot.</p>", "Hot."],
  ["a footer", "<p>Hot.</p><hr><p>The post <a href='/a'>Firing day</a> appeared first on Kiln.</p>", "Hot."],
  ["a link to more", `<p>Hot. <a href="${link}">Read more</a></p>`, "Hot."],
  ["hidden text", '<p>Hot.<span class="visually-hidden">Skip</span><span hidden>No</span></p><nav>Menu</nav>', "Hot."],
  [
    "pictures",
    '<figure><img src="/a.png"><figcaption>By me</figcaption></figure><p>Hot <img alt="🔥" src="/f.png"></p>',
    "Hot 🔥",
  ],
  ["shortcodes", '<p>[gallery ids="1"]Hot [sic].</p>', "Hot \\[sic\\]."],
  [
    "BBCode",
    "[b]Hot[/b] [url=https://b.example/?a=1]here[/url]\n[list][*]a\n[*]b[/list]",
    "**Hot** [here](<https://b.example/?a=1>)\n- a\n- b",
  ],
  ["a table", "<table><tr><th>Cone<th>°C<tr><td>6<td>1222</table>", "**Cone** \\| **°C**\n6 \\| 1222"],
  ["plain text", "a < b\nc\n\nd", "a \\< b\nc\n\nd"],
  ["HTML that is escaped twice", "&lt;p&gt;Hot &lt;b&gt;now&lt;/b&gt;&lt;/p&gt;", "Hot **now**"],
])("reads %s", async (_, html, shown) => {
  expect(markdown((await read(html)).blocks, 4096)).toBe(shown);
});

it("shows the start of one endless paragraph, and converts a text once", async () => {
  const html = `<p>${"It is hot. ".repeat(100_000)}</p>`;
  const text = await read(html);
  expect(text.isCut).toBe(true);
  expect(markdown(text.blocks, 4096)).toMatch(/^(?:It is hot\. ){100,}It is hot\.$/);
  expect(await read(html)).toBe(text);
});

it("keeps a feed's key out of the text, its links and its code", async () => {
  const key = "u7Hq2LmZ90xTb4Rk8Wc1";
  const url = `https://kiln.example/feed?token=${key}`;
  const { follow, serve, drain, sent } = await startPipeline();
  await follow(url, { style: "full" });
  const html = `<h2>${key}</h2><ul><li><a href="${link}?id=4&k=${key}">Open</a></ul><p>${url}</p><pre>get ${key}</pre>`;
  await serve(url, [{ ...entry(1), html }]);
  await drain();
  expect(JSON.stringify(sent)).toContain(`${link}?id=4`);
  expect(JSON.stringify(sent)).not.toContain(key);
});

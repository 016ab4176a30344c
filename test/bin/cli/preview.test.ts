import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { preview } from "../../../bin/cli/preview.ts";
import { item, rss } from "../../sources/documents.ts";
import { newFetcher, startSite } from "../../sources/site.ts";

const DOCUMENT = rss(
  item("One&#27;[2J", "<link>/a</link><pubDate>2026-03-03 12:00</pubDate><description>Text.</description>"),
);

it("prints a file as JSON, with links resolved against the base", async () => {
  const folder = await mkdtemp(join(tmpdir(), "feedkeep-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  await writeFile(join(folder, "feed.xml"), DOCUMENT);
  expect(
    JSON.parse(await preview(newFetcher(), join(folder, "feed.xml"), { json: true, base: "https://example.com/feed" })),
  ).toEqual({
    url: "https://example.com/feed",
    title: "Notes",
    entries: [
      {
        id: null,
        title: "One[2J",
        link: "https://example.com/a",
        published: "2026-03-03T12:00:00.000Z",
        author: null,
        summary: "Text.",
        image: null,
      },
    ],
  });
});

it("prints a feed for reading, without control characters or secrets", async () => {
  const { origin } = await startSite({ "/?token=abc": DOCUMENT });
  expect(await preview(newFetcher(), `${origin}/?token=abc`, {})).toBe(
    `Notes\n${origin}/?token=…\n1 entry\n\nOne[2J\n  Text.\n  2026-03-03 12:00 UTC\n  ${origin}/a`,
  );
});

it("says what is wrong with a source", async () => {
  await expect(preview(newFetcher(), "missing.xml", {})).rejects.toThrow("There is no file missing.xml");
  await expect(preview(newFetcher(), "LICENSE", {})).rejects.toThrow("LICENSE is not an RSS, Atom or JSON feed");
  await expect(preview(newFetcher(), (await startSite({})).origin, {})).rejects.toThrow("HTTP 404");
});

it("points to --page for a page with a list and no feed", async () => {
  const articles = [1, 2, 3, 4].map(
    (day) =>
      `<article><h2><a href="/news/${day}">What happened on day ${day}</a></h2><time>2026-03-0${day}</time></article>`,
  );
  const { origin } = await startSite({ "/": `<html><title>News</title><main>${articles.join("")}</main></html>` });
  await expect(preview(newFetcher(), origin, {})).rejects.toThrow(/links to no feed.*add --page/);
});

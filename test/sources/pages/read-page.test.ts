import { expect, it } from "vitest";
import { readPage } from "../../../src/sources/pages/read-page.ts";
import { each, PAGE_URL, POSTS, page, read } from "./pages.ts";

const LIST = each((p) => `<article><h3><a href="${p.href}">${p.title}</a></h3><time>${p.date}</time></article>`);
const PROSE = `<p>${"The harbour wall was built from stone that came down the river on barges. ".repeat(4)}</p>`.repeat(
  4,
);
const onThread = (html: string) => readPage({ bytes: Buffer.from(html), contentType: null, url: PAGE_URL });

it("reads a page on a worker thread", async () => {
  const lists = [{ entries: POSTS.map(({ title }) => ({ title })) }];
  expect(await onThread(page(LIST))).toMatchObject({ kind: "lists", title: "Town", lists });
});

it.each([
  ["bytes", " ".repeat(6 * 1024 * 1024)],
  ["levels", "<div>".repeat(500)],
  ["elements", "<br>".repeat(160_000)],
])("refuses a page with too many %s", async (_, html) => {
  expect(await onThread(html)).toEqual({ kind: "no-list", reason: "too-large" });
});

it.each([
  ["only menus", page("<p>Welcome.</p>"), "none"],
  [
    "an article above other articles",
    page(`<h1>The wall</h1><time>March 2, 2024</time>${PROSE}<div>${LIST}</div>`),
    "none",
  ],
  ["a related box", page(`<h1>The wall</h1><p>It is old.</p><div><h2>You may also like</h2>${LIST}</div>`), "none"],
  [
    "an article's comments",
    page(
      `<h1>The wall</h1>${PROSE}<div id="comments">${each((p) => `<div><h4>Ann ${p.day}</h4><time>${p.date}</time>${PROSE}</div>`)}</div>`,
    ),
    "none",
  ],
  [
    "features",
    page(each((p) => `<div><h3>${p.title}</h3><p>${p.text}</p><a href="/${p.slug}">Learn more</a></div>`)),
    "none",
  ],
  ["a manual's numbered sections", page(each((p, index) => `<h2>1.${index + 1} ${p.title}</h2>${PROSE}`)), "none"],
  ["an article beside recent posts", page(`<h1>The wall</h1>${PROSE}<aside>${LIST}</aside>`), "none"],
  [
    "linked features",
    page(each((p) => `<article class="teaser"><h3><a href="/features/${p.slug}">${p.title}</a></h3></article>`)),
    "none",
  ],
  ["an empty shell", '<div id="root"></div><script src="/app.js"></script>', "scripted"],
  ["a list that is still to load", page('<div id="app">Loading…</div>'), "scripted"],
])("refuses a page with %s", (_, html, reason) => {
  expect(read(html, undefined, "https://town.example/wall")).toEqual({ kind: "no-list", reason });
});

it.each([
  ["h3[", "bad-selector"],
  [":nonsense", "bad-selector"],
  [".absent", "selector-matches-nothing"],
  ["time", "none"],
])("refuses the selector %s", (selector, reason) => {
  expect(read(page(LIST), selector)).toEqual({ kind: "no-list", reason });
});

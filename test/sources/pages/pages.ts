import { findLists } from "../../../src/sources/pages/find-lists.ts";

export const PAGE_URL = "https://town.example/news/";

export const POSTS = [
  { slug: "ferry-timetable", title: "The ferry gets a winter timetable", day: 21 },
  { slug: "library-roof", title: "Work begins on the library roof", day: 17 },
  { slug: "market-moves", title: "Market moves to the old station", day: 14 },
  { slug: "bridge-reopens", title: "Footbridge reopens after the flood", day: 13 },
].map((post) => ({
  ...post,
  href: `/news/${post.slug}`,
  date: `March ${post.day}, 2024`,
  iso: `2024-03-${post.day}`,
  text: `The council has explained what ${post.slug.replace("-", " ")} means for people who live nearby.`,
}));

export type Post = (typeof POSTS)[number];

export const each = (write: (post: Post, index: number) => string, posts = POSTS) => posts.map(write).join("\n");

const links = (folder: string) =>
  ["Living in the town", "Doing business with us", "Plan your next visit", "How we are run", "Get in touch today"]
    .map((text, index) => `<li><a href="/${folder}/item-${index}">${text}</a></li>`)
    .join("");

/** A whole page around `content`, with a menu, a tag cloud, pagination and a footer. */
export const page = (content: string, head = "") => `<!doctype html><html><head><title>Town</title>${head}</head><body>
  <div class="top-menu"><ul>${links("menu")}</ul></div>
  <div id="content">${content}<div class="pagination"><a href="?page=2">Older posts from us</a></div></div>
  <div class="tagcloud"><ul>${links("topics")}</ul></div>
  <footer><ul>${links("about")}</ul></footer></body></html>`;

export const read = (html: string, selector?: string, url = PAGE_URL) =>
  findLists({ bytes: Buffer.from(html), contentType: "text/html", url, selector });

export function listOf(html: string, selector?: string) {
  const reading = read(html, selector);
  if (reading.kind !== "lists") throw new Error(`refused: ${reading.reason}`);
  return reading.lists[0]!;
}

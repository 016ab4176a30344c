import { expect, it } from "vitest";
import { each, listOf, POSTS, type Post, page } from "../pages.ts";

const AGES = ["5 minutes ago", "yesterday"];
const card = (title: string, rest: string, href: string) =>
  `<div class="post"><h2><a href="${href}">${title}</a></h2>${rest}</div>`;

it.each<[string, (post: Post, visit: number) => string]>([
  ["a relative time", (p, n) => card(p.title, `<span>${AGES[n]}</span><p>${p.text}</p>`, p.href)],
  [
    "a relative time in a byline",
    (p, n) => card(p.title, `<p>Written by Ann from the press office ${AGES[n]}.</p><p>${p.text}</p>`, p.href),
  ],
  ["a relative time in the title", (p, n) => card(`${p.title} <small>${AGES[n]}</small>`, `<p>${p.text}</p>`, p.href)],
  ["a relative time before the summary", (p, n) => card(p.title, `<p>vor ${n + 2} Stunden – ${p.text}</p>`, p.href)],
  ["a counter in the title", (p, n) => card(`${p.title} (${n + 2} comments)`, `<p>${p.text}</p>`, p.href)],
  ["a bare count after the title", (p, n) => card(`${p.title} [${n + 2}]`, `<p>${p.text}</p>`, p.href)],
  ["a badge", (p, n) => card(`${n ? "" : "<span>New</span> "}${p.title}`, `<p>${p.text}</p>`, p.href)],
  ["counters after the summary", (p, n) => card(p.title, `<p>${p.text} ${n + 2} views · ${n + 5} likes</p>`, p.href)],
  [
    "an unknown counter",
    (p, n) => card(p.title, `<p>${p.text}</p><div>Luettu ${n + 2} kertaa ja jaettu ${n + 7} kertaa</div>`, p.href),
  ],
  ["tracking parameters", (p, n) => card(p.title, `<p>${p.text}</p>`, `${p.href}?utm_source=${n}&ref=home${n}`)],
  ["session ids", (p, n) => card(p.title, `<p>${p.text}</p>`, `${p.href};jsessionid=A${n}?sid=${`a${n}`.repeat(16)}`)],
  [
    "generated classes",
    (p, n) =>
      `<div class="css-${n}x Card_root__${n}aB sc-${n ? "bdfBwQ" : "gsTCUz"}"><h2 class="${n ? "kXbQwe" : "hTzzPq"}"><a href="${p.href}">${p.title}</a></h2><p>${p.text}</p><i>${AGES[n]}</i></div>`,
  ],
])("%s and a new order change no entry", (_, write) => {
  const first = listOf(page(each((post) => write(post, 0))));
  const later = listOf(page(each((post) => write(post, 1), POSTS.toReversed())), first.selector);
  expect(later.entries.toReversed()).toEqual(first.entries);
  expect(first.entries).toMatchObject(
    POSTS.map(({ title, href, text }) => ({
      title,
      link: `https://town.example${href}`,
      published: null,
      summary: text,
    })),
  );
});

it("keeps such words where they are the author's", () => {
  const [title, text] = ["What 500 comments taught us", "We began three weeks ago, and had 40 replies by Friday."];
  const [entry] = listOf(
    page(each((p) => card(p === POSTS[0] ? title : p.title, `<p>${text}</p>`, `${p.href}?id=7`))),
  ).entries;
  expect(entry).toMatchObject({ title, summary: text, link: `https://town.example${POSTS[0]!.href}?id=7` });
});

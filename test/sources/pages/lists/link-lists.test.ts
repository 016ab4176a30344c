import { describe, expect, it } from "vitest";
import { each, listOf, POSTS, type Post, page, read } from "../pages.ts";

type Layout = [name: string, has: string, write: (posts: Post[]) => string];
const repeated =
  (write: Parameters<typeof each>[0], before = "", after = "") =>
  (posts: Post[]) =>
    before + each(write, posts) + after;

const LAYOUTS: Layout[] = [
  [
    "titles after a label",
    "date",
    repeated(
      (p, i) =>
        `<div><div class="title">${i % 2 ? '<a href="/solved">Solved</a> ' : ""}<a href="${p.href}">${p.title}</a></div>${p.date}</div>`,
    ),
  ],
  [
    "calendar leaves",
    "date",
    repeated(
      (p) => `<div><div><b>${p.day}</b><b>Mar</b><b>2024</b></div><div><a href="${p.href}">${p.title}</a></div></div>`,
    ),
  ],
  [
    "articles with a class for each post",
    "date summary image",
    repeated(
      (p) =>
        `<article class="post-${p.day} post hentry tag-${p.slug} category-menu"><a href="${p.href}"><img src="/${p.slug}.jpg"></a><header><h2 class="entry-title"><a href="${p.href}">${p.title}</a></h2><div class="entry-meta"><time datetime="${p.iso}">${p.date}</time> by <a href="/author/ann">Ann</a></div></header><p>${p.text} <a class="more-link" href="${p.href}#more-1">Continue reading</a></p></article>`,
    ),
  ],
  [
    "cards under an empty link",
    "date summary",
    repeated(
      (p) =>
        `<article class="post-entry"><header><h2>${p.title}</h2></header><div><p>${p.text}</p></div><footer><span>${p.date}</span> · 2 min</footer><a class="entry-link" href="${p.href}"></a></article>`,
    ),
  ],
  [
    "cards inside their link",
    "date summary image",
    repeated(
      (p) =>
        `<a class="css-1x${p.day}" href="${p.href}"><img data-src="/${p.slug}.jpg"><div><span>Council</span><h3>${p.title}</h3><p>${p.text}</p><span>${p.date}</span></div></a>`,
    ),
  ],
  [
    "cards with only a button as link",
    "date summary",
    repeated(
      (p) =>
        `<div class="card"><h4>${p.title}</h4><small>${p.date}</small><p>${p.text}</p><a class="btn" href="${p.href}">Lue lisää</a></div>`,
    ),
  ],
  [
    "a link of a date and a title",
    "date",
    repeated((p) => `<li><a href="${p.href}"><span>${p.iso}</span><span>${p.title}</span></a></li>`, "<ul>", "</ul>"),
  ],
  [
    "a link whose text begins with the date",
    "date",
    repeated((p) => `<li><a href="${p.href}">${p.iso}: ${p.title}</a></li>`, "<ul>", "</ul>"),
  ],
  [
    "an archive by year",
    "date",
    (posts) =>
      [posts.slice(0, 1), posts.slice(1)]
        .map(
          (year, index) =>
            `<section><h2>${2024 - index}</h2><ul>${each((p) => `<li><span>${p.date}</span> » <a href="${p.href}">${p.title}</a></li>`, year)}</ul></section>`,
        )
        .join(""),
  ],
  [
    "lines between breaks",
    "date",
    repeated((p) => `${p.day}.03.2024 - <a href="${p.href}">${p.title}</a><br>`, "<p>", "</p>"),
  ],
  [
    "headings and paragraphs side by side",
    "date summary",
    repeated((p) => `<h2><a href="${p.href}">${p.title}</a></h2><p>${p.date}</p><p>${p.text}</p>`),
  ],
  [
    "dates above their headings",
    "date summary",
    repeated((p) => `<p class="date">${p.date}</p><h3><a href="${p.href}">${p.title}</a></h3><p>${p.text}</p>`),
  ],
  [
    "a definition list",
    "date",
    repeated((p) => `<dt>2024年3月${p.day}日</dt><dd><a href="${p.href}">${p.title}</a></dd>`, "<dl>", "</dl>"),
  ],
  [
    "a table of press releases",
    "date",
    repeated(
      (p) =>
        `<tr><td>03/${p.day}/2024</td><td><a href="${p.href}">${p.title}</a></td><td><a href="/files/${p.slug}.pdf">PDF (${p.day} KB)</a></td></tr>`,
      "<table>",
      "</table>",
    ),
  ],
  [
    "a government's document list",
    "date summary",
    repeated(
      (p) =>
        `<li class="document-list__item"><div class="document-list__item-title"><a href="${p.href}">${p.title}</a></div><p>${p.text}</p><ul class="document-list__item-metadata"><li><a href="/office/${p.day}">Office of Works and Roads</a></li><li>Updated: <time datetime="${p.iso}">${p.day} March 2024</time></li></ul></li>`,
      "<ul>",
      "</ul>",
    ),
  ],
  [
    "a forum's table",
    "",
    repeated(
      (p) =>
        `<tr class="topic-list-item"><td class="main-link"><span class="link-top-line"><a class="title raw-link" href="${p.href}">${p.title}</a></span><div><a href="/c/roads/4"><span class="category-name">Roads</span></a></div></td><td class="posters"><a href="/u/ann"><img class="avatar" src="/ann.png"></a></td><td class="replies">${p.day}</td><td>${p.date}</td></tr>`,
      "<table><tbody>",
      "</tbody></table>",
    ),
  ],
  [
    "a forum's rows",
    "date",
    repeated(
      (p, i) =>
        `<li class="row bg${i % 2}"><dl><dt><a class="topictitle" href="${p.href}">${p.title}</a><br>by <a href="/memberlist.php?u=${i}">Ann</a> » ${p.date}</dt><dd class="posts">4 <dfn>Replies</dfn></dd><dd class="lastpost"><a href="${p.href}?p=${i}#p${i}">Go to the last post</a> <time datetime="2024-05-01">May 1, 2024</time></dd></dl></li>`,
      '<ul class="topiclist">',
      "</ul>",
    ),
  ],
  [
    "microformats",
    "date summary",
    repeated(
      (p) =>
        `<div class="h-entry"><span class="p-name">${p.title}</span><p class="p-summary">${p.text}</p><a class="u-url" href="${p.href}"><time class="dt-published" datetime="${p.iso}">${p.date}</time></a></div>`,
    ),
  ],
  [
    "a lead story above a grid",
    "date summary",
    ([lead, ...rest]) =>
      `<div class="lead"><h1><a href="${lead!.href}">${lead!.title}</a></h1><time>${lead!.date}</time><p>${lead!.text}</p></div><div class="tiles">${each((p) => `<div class="tile"><h3><a href="${p.href}">${p.title}</a></h3><time>${p.date}</time><p>${p.text}</p></div>`, rest)}</div>`,
  ],
];

describe.each(LAYOUTS)("%s", (_, has, write) => {
  it("gives each entry's fields", () => {
    expect(listOf(page(write(POSTS))).entries).toMatchObject(
      POSTS.map((post) => ({
        title: post.title,
        link: `https://town.example${post.href}`,
        summary: has.includes("summary") ? post.text : null,
        image: has.includes("image") ? `https://town.example/${post.slug}.jpg` : null,
        ...(has.includes("date") && { published: Date.parse(post.iso) }),
      })),
    );
  });

  it("is read through its selector when the page has a new entry", () => {
    const before = listOf(page(write(POSTS)));
    const added = { ...POSTS[0]!, href: "/news/new-school", title: "A new school opens in May" };
    const [first, ...rest] = listOf(page(write([added, ...POSTS])), before.selector).entries;
    expect(first?.title).toBe(added.title);
    expect(rest.map(({ rawHash }) => rawHash)).toEqual(before.entries.map(({ rawHash }) => rawHash));
  });
});

it("reads a list that the page has only as JSON-LD", () => {
  const blogPost = POSTS.map((p) => ({ "@type": "BlogPosting", headline: p.title, url: p.href, datePublished: p.iso }));
  const html = page("", `<script type="application/ld+json">${JSON.stringify({ "@type": "Blog", blogPost })}</script>`);
  const { entries, selector } = listOf(html);
  expect(entries).toMatchObject(POSTS.map(({ title, iso }) => ({ title, published: Date.parse(iso) })));
  expect(listOf(html, selector).entries).toEqual(entries);
});

it("offers a second list under its heading, and a selector narrows the page to it", () => {
  const list = (name: string) =>
    `<div class="${name}"><h2>Our ${name}</h2>${each((p) => `<div><h3><a href="/${name}/${p.slug}">${p.title}</a></h3>${p.date}</div>`)}</div>`;
  const html = page(list("notices") + list("events"));
  expect(read(html)).toMatchObject({ lists: [{ label: "Our notices" }, { label: "Our events" }] });
  expect(listOf(html, ".events").entries.map(({ link }) => link)).toEqual(
    POSTS.map(({ slug }) => `https://town.example/events/${slug}`),
  );
});

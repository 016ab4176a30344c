import { describe, expect, it } from "vitest";
import { each, listOf, PAGE_URL, POSTS, page } from "../pages.ts";

const notes = (version: string) => `<ul><li>Mended the export that ${version} inherited.</li></ul>`;

const CHANGELOGS: [name: string, write: (version: string, place: number) => string][] = [
  [
    "numbered sections",
    (v, n) =>
      `<section id="id${n}"><h2>${v} (2024-03-21)<a class="headerlink" href="#id${n}">¶</a></h2>${notes(v)}</section>`,
  ],
  ["numbered anchors", (v, n) => `<h2 id="changes-${n}">Version ${v}</h2><p>Released on March 21, 2024</p>${notes(v)}`],
  [
    "links to comparisons",
    (v) => `<h2><a href="https://git.example/x/compare/v1...v${v}">${v}</a> - 2024-03-21</h2>${notes(v)}`,
  ],
  [
    "a level for each kind of release",
    (v) => `<h${v.endsWith(".0") ? 2 : 3}>${v} (2024-03-21)</h${v.endsWith(".0") ? 2 : 3}>${notes(v)}`,
  ],
  [
    "wrapped headings",
    (v) => `<div class="heading"><h2>v${v}</h2><a href="#v${v}"></a></div><p><em>21 March 2024</em></p>${notes(v)}`,
  ],
  ["a definition list", (v) => `<dl><dt>${v} (21 March 2024)</dt><dd>${notes(v)}</dd></dl>`],
  ["bold lines", (v) => `<p><strong>Version ${v}</strong> - March 21, 2024</p>${notes(v)}`],
];

describe.each(CHANGELOGS)("a changelog with %s", (_, write) => {
  const changelog = (...versions: string[]) =>
    page(`<h1>Changes</h1><h2>Unreleased</h2>${notes("next")}${versions.map(write).join("")}`);

  it("has an entry for each release", () => {
    const versions = ["2.1.1", "2.1.0", "2.0.0"];
    expect(listOf(changelog(...versions)).entries).toMatchObject(
      versions.map((version) => ({
        title: expect.stringContaining(version),
        link: PAGE_URL,
        published: Date.parse("2024-03-21"),
        summary: `Mended the export that ${version} inherited.`,
      })),
    );
  });

  it("keeps its entries when a release is added", () => {
    const before = listOf(changelog("2.1.1", "2.1.0", "2.0.0"));
    const [added, ...rest] = listOf(changelog("2.1.2", "2.1.1", "2.1.0", "2.0.0"), before.selector).entries;
    expect([added?.id, rest]).toEqual(["heading::2.1.2", before.entries]);
  });
});

it("links to an anchor that is made from the heading, and keeps the id when the heading gains a date", () => {
  const changelog = (date: string) =>
    page(["1.1", "1.0"].map((v) => `<h2 id="v${v}">${v}${date}</h2>${notes(v)}`).join(""));
  for (const date of ["", " (2024-03-21)"])
    expect(listOf(changelog(date)).entries[0]).toMatchObject({ id: "heading::1.1", link: `${PAGE_URL}#v1.1` });
});

it("reads dated notices that have no page of their own", () => {
  const { entries } = listOf(
    page(
      each(
        (p) =>
          `<div class="notice"><h2>${p.title}</h2><time>${p.date}</time><p>${p.text}</p><ul><li>See <a href="/guide/${p.slug}">the guide</a></li></ul></div>`,
      ),
    ),
  );
  expect(entries).toMatchObject(
    POSTS.map(({ title, iso, text }) => ({ title, published: Date.parse(iso), summary: `${text} See the guide` })),
  );
});

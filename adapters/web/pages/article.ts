import { html, raw } from "hono/html";
import { type Article, titleOf } from "../../../src/articles/article.ts";
import { readableHtml } from "../../../src/articles/full-text.ts";
import { truncate } from "../../../src/text/truncate.ts";
import { fitted } from "./fit.ts";
import { type Html, timeOf } from "./words.ts";

export const OUTSIDE = raw('target="_blank" rel="noopener noreferrer"');

/** An article's head and text. `level` is that of its title, and `sourcePath` the stream of its feed. */
export async function articleParts(article: Article, level: 1 | 2, sourcePath?: string): Promise<Html> {
  const { title, link, source, author, published, image, audioUrl } = article;
  const text = fitted(await readableHtml(article), level);
  const name = link && title ? html`<a href="${link}" ${OUTSIDE}>${title}</a>` : truncate(titleOf(article), 300);
  const facts = [
    sourcePath
      ? html`<a class="source" href="${sourcePath}" dir="auto">${source}</a>`
      : html`<bdi class="source">${source}</bdi>`,
    author && author !== source && html`<bdi>${truncate(author, 80)}</bdi>`,
    published !== null && timeOf(published),
  ];
  // The text's element is one that no article can hold, so no stray end tag closes it.
  return html`<header>
      <p class="facts">${facts.map((fact) => html`${fact} `)}</p>
      <h${level} class="${title ? "title" : "unseen"}" dir="auto">${name}</h${level}>
    </header>
    <section class="text" dir="auto">
      ${image && !text.includes("<img ") && html`<img class="lead" src="${image}" alt="" loading="lazy">`}
      ${audioUrl && html`<audio controls preload="none" src="${audioUrl}"></audio>`}
      ${raw(text)}
    </section>`;
}

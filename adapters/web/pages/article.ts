import { html, raw } from "hono/html";
import type { Article } from "../../../src/articles/article.ts";
import { webHtml } from "../../../src/articles/formats.ts";
import { titleOf } from "../../../src/text/title.ts";
import { truncate } from "../../../src/text/truncate.ts";
import { type Html, timeElement } from "./fragments.ts";

export const EXTERNAL_LINK = raw('target="_blank" rel="noopener noreferrer"');

/**
 * An article's header and text. `level` is the heading level of its title, and `sourcePath` links to its feed's view.
 */
export async function articleParts(
  article: Article,
  level: 1 | 2,
  requester: string,
  sourcePath?: string,
): Promise<Html> {
  const { title, link, source, author, published, image, audioUrl } = article;
  const text = await webHtml(article, level, requester);
  const name = link && title ? html`<a href="${link}" ${EXTERNAL_LINK}>${title}</a>` : truncate(titleOf(article), 300);
  const byline = [
    sourcePath
      ? html`<a class="source" href="${sourcePath}" dir="auto">${source}</a>`
      : html`<bdi class="source">${source}</bdi>`,
    author && author !== source && html`<bdi>${truncate(author, 80)}</bdi>`,
    published !== null && timeElement(published),
  ];
  // The sanitiser allows no `section`, so a stray end tag in the article cannot close this one.
  return html`<header>
      <p class="byline">${byline.map((part) => html`${part} `)}</p>
      <h${level} class="${title ? "title" : "visually-hidden"}" dir="auto">${name}</h${level}>
    </header>
    <section class="text" dir="auto">
      ${image && !text.includes("<img ") && html`<img class="lead" src="${image}" alt="" loading="lazy">`}
      ${audioUrl && html`<audio controls preload="none" src="${audioUrl}"></audio>`}
      ${raw(text)}
    </section>`;
}

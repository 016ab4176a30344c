import { html, raw } from "hono/html";
import type { Article } from "../../../src/articles/article.ts";
import { webHtml } from "../../../src/articles/formats.ts";
import { titleOf } from "../../../src/text/title.ts";
import { truncate } from "../../../src/text/truncate.ts";
import { EXTERNAL_LINK, type Html, timeElement } from "./fragments.ts";
import { episodePlayer } from "./player.ts";

/**
 * An article's header and text. `level` is the heading level of its title, `sourcePath` links to its feed's view, and
 * `siteIcon` stands before the feed's name.
 */
export async function articleParts(
  article: Article,
  level: 1 | 2,
  requester: string,
  sourcePath?: string,
  siteIcon?: Html,
): Promise<Html> {
  const { title, link, source, author, published, image } = article;
  const text = await webHtml(article, level, requester);
  const name = link && title ? html`<a href="${link}" ${EXTERNAL_LINK}>${title}</a>` : truncate(titleOf(article), 300);
  const byline = [
    siteIcon,
    sourcePath
      ? html`<a class="source" href="${sourcePath}" dir="auto">${source}</a>`
      : html`<bdi class="source">${source}</bdi>`,
    author && author !== source && html`<bdi>${truncate(author, 80)}</bdi>`,
    published !== null && timeElement(published),
  ];
  // The sanitiser allows no `section`, so a stray end tag in the article cannot close this one. The player stands
  // outside it, so that it plays on when the script puts the full text in.
  return html`<header>
      <p class="byline">${byline.map((part) => html`${part} `)}</p>
      <h${level} class="${title ? "title" : "visually-hidden"}" dir="auto">${name}</h${level}>
    </header>
    ${episodePlayer(article)}
    <section class="text" dir="auto">
      ${image && !text.includes("<img ") && html`<img class="lead" src="${image}" alt="" loading="lazy">`}
      ${raw(text)}
    </section>`;
}

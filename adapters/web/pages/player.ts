import { html } from "hono/html";
import type { Article } from "../../../src/articles/article.ts";
import { titleOf } from "../../../src/text/title.ts";
import { truncate } from "../../../src/text/truncate.ts";
import { EXTERNAL_LINK, type Html } from "./fragments.ts";

/** The browser's own player for an episode, which loads nothing before it is started, and a link to the file. */
export function episodePlayer(article: Article): Html | null {
  const url = article.audioUrl ?? article.videoUrl;
  if (!url) return null;
  const kind = article.audioUrl ? "audio" : "video";
  return html`<div class="player">
    <${kind} controls preload="none" src="${url}" aria-label="${truncate(titleOf(article), 100)}"${kind === "video" && " playsinline"}></${kind}>
    <a href="${url}" ${EXTERNAL_LINK}>Open the ${kind} file</a>
  </div>`;
}

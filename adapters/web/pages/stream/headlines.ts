import { html } from "hono/html";
import type { Headline } from "../../../../src/reading/stream/headlines.ts";
import type { StreamView } from "../../../../src/reading/stream/stream.ts";
import { titleOf } from "../../../../src/text/title.ts";
import { truncate } from "../../../../src/text/truncate.ts";
import { DAY, HOUR, MINUTE } from "../../../../src/time.ts";
import type { Site } from "../../site.ts";
import { EXTERNAL_LINK, type Html } from "../fragments.ts";
import { icon } from "../icons.ts";
import type { Layout } from "../layout.ts";
import { sourceIcon } from "../site-icon.ts";
import { actionPath, readAttribute } from "./unread.ts";

const AGE_UNITS = [
  [365 * DAY, "y"],
  [30 * DAY, "mo"],
  [DAY, "d"],
  [HOUR, "h"],
  [MINUTE, "m"],
] as const;

/**
 * A link to the article's page, which browser/headlines.ts opens in place. The footer is hidden, and holds the
 * controls that the keys `o`, `s` and `m` press.
 */
export function headlineRow({ site, access }: Layout, headline: Headline, now: number): Html {
  const { ref, feedId, source, title, link, audioUrl, videoUrl, saved, unread, at } = headline;
  const path = `${site.base}/articles/${ref}`;
  return html`<article id="${ref}" class="headline"${readAttribute(headline)} tabindex="-1">
    <h2 class="row"><a href="${path}">
      ${sourceIcon(site, access, feedId, source)}
      <span class="feed" dir="auto">${source}</span>
      <span class="words${title === null && " untitled"}" dir="auto">${truncate(titleOf(headline), 200)}</span>
      <span class="marks">${(audioUrl ?? videoUrl) && mark("play", "Episode")}${mark("save", "Saved")}</span>
      <span class="visually-hidden state">Unread</span>
      <time class="age" datetime="${new Date(at).toISOString()}">${formatAge(now - at)}</time>
    </a></h2>
    <footer>
      ${link && html`<a data-key="original" href="${link}" ${EXTERNAL_LINK}>Show original</a>`}
      <form method="post" action="${path}"><button name="do" value="${saved ? "remove" : "save"}" data-key="save">Save</button></form>
      <form method="post" action="${path}"><button name="do" value="${unread ? "read" : "unread"}" data-key="read">Read</button></form>
    </footer>
  </article>`;
}

function mark(name: "play" | "save", label: string): Html {
  return html`<span class="${name}" role="img" aria-label="${label}">${icon(name)}</span>`;
}

function formatAge(ms: number): string {
  const unit = AGE_UNITS.find(([length]) => ms >= length);
  return unit ? `${Math.floor(ms / unit[0])}${unit[1]}` : "now";
}

/** Switches between whole articles and headlines, and leads back to the top of `view`. */
export function displaySwitch(site: Site, view: StreamView, headlines: boolean): Html {
  const choice = (value: string, label: string, on: boolean): Html =>
    html`<button name="display" value="${value}" aria-pressed="${String(on)}">${label}</button>`;
  return html`<form class="display" method="post" action="${actionPath(site, "/display", view)}" aria-label="Show as">
    ${choice("articles", "Articles", !headlines)}${choice("headlines", "Headlines", headlines)}
  </form>`;
}

import { html } from "hono/html";
import type { Follow } from "../../../src/follows/follows.ts";
import type { FeedChoice } from "../../../src/sources/fetcher.ts";
import { redactUrl } from "../../../src/text/url/secrets.ts";
import { type Site, viewPath } from "../site.ts";
import { command, type Html, type Notice, noticeElement } from "./fragments.ts";
import { type Layout, renderLayout } from "./layout.ts";

export interface FollowFormState {
  typed?: string;
  notice?: Notice;
  choices?: FeedChoice[];
}

export function followBox({ base }: Site, typed = ""): Html {
  return html`<form class="ask" method="post" action="${base}/following">
    <label for="address">The address of a feed, or of any page that has one</label>
    <input id="address" name="address" inputmode="url" autocapitalize="off" autocomplete="off" spellcheck="false" placeholder="example.com" required value="${typed}">
    <button class="primary">Follow</button>
  </form>`;
}

export function followingPage(layout: Layout, { typed, notice, choices }: FollowFormState = {}): Html {
  const { site, access } = layout;
  const list = (heading: string, rows: Html[]): Html =>
    html`<h2>${heading}</h2><form method="post" action="${site.base}/following"><ul class="rows">${rows}</ul></form>`;
  const own = access.channels.find(({ platform }) => platform === "web")?.follows ?? [];
  const content = html`<div class="sheet">
    ${followBox(site, typed)}
    ${noticeElement(notice)}
    ${choices && list("That page offers several feeds", choices.map(choiceRow))}
    ${
      own.length > 0 &&
      list(
        "Your feeds",
        own.map((follow) => followRow(site, follow)),
      )
    }
    <p class="hint">What you follow here is in your stream alone, and is posted in no channel. To follow a site for a whole channel, type ${command(site, "follow")} there.</p>
  </div>`;
  return renderLayout(layout, "Follow a site", "following", content);
}

function choiceRow({ url, title }: FeedChoice): Html {
  const shownUrl = redactUrl(url);
  return html`<li>
    <div><bdi>${title ?? shownUrl}</bdi>${title && html`<small>${shownUrl}</small>`}</div>
    <button name="address" value="${url}" aria-label="Follow ${title ?? shownUrl}">Follow</button>
  </li>`;
}

function followRow(site: Site, { feedId, name, feed, paused }: Follow): Html {
  const error = (paused === 1 || feed.failingSince !== null) && feed.error;
  return html`<li>
    <div>
      <a href="${viewPath(site, { kind: "feed", id: feedId })}" dir="auto">${name}</a>
      <small>${redactUrl(feed.url)}</small>
      ${error && html`<small class="problem">${error}</small>`}
    </div>
    <button name="unfollow" value="${feedId}" aria-label="Unfollow ${name}">Unfollow</button>
  </li>`;
}

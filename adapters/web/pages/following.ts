import { html } from "hono/html";
import type { Follow } from "../../../src/follows/follows.ts";
import type { FeedChoice } from "../../../src/sources/fetcher.ts";
import { redactUrl } from "../../../src/text/url/secrets.ts";
import { type Site, viewPath } from "../site.ts";
import { type Frame, framed } from "./frame.ts";
import { command, type Html, type Notice, noticeOf } from "./words.ts";

export interface Attempt {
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

export function followingPage(frame: Frame, { typed, notice, choices }: Attempt = {}): Html {
  const { site, access } = frame;
  const list = (heading: string, rows: Html[]): Html =>
    html`<h2>${heading}</h2><form method="post" action="${site.base}/following"><ul class="rows">${rows}</ul></form>`;
  const own = access.channels.find(({ platform }) => platform === "web")?.follows ?? [];
  const content = html`<div class="sheet">
    ${followBox(site, typed)}
    ${noticeOf(notice)}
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
  return framed(frame, "Follow a site", "following", content);
}

function choiceRow({ url, title }: FeedChoice): Html {
  const address = redactUrl(url);
  return html`<li>
    <div><bdi>${title ?? address}</bdi>${title && html`<small>${address}</small>`}</div>
    <button name="address" value="${url}" aria-label="Follow ${title ?? address}">Follow</button>
  </li>`;
}

function followRow(site: Site, { feedId, name, feed, paused }: Follow): Html {
  const trouble = (paused === 1 || feed.failingSince !== null) && feed.error;
  return html`<li>
    <div>
      <a href="${viewPath(site, { kind: "feed", id: feedId })}" dir="auto">${name}</a>
      <small>${redactUrl(feed.url)}</small>
      ${trouble && html`<small class="problem">${trouble}</small>`}
    </div>
    <button name="unfollow" value="${feedId}" aria-label="Unfollow ${name}">Unfollow</button>
  </li>`;
}

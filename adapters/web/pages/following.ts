import { html } from "hono/html";
import type { Follow } from "../../../src/follows/follows.ts";
import type { FeedChoice, PageOffer } from "../../../src/sources/fetcher.ts";
import { describeOffer } from "../../../src/sources/page-feeds/offer-text.ts";
import { pluralize } from "../../../src/text/plural.ts";
import { describePage } from "../../../src/text/url/page-url.ts";
import { redactUrl } from "../../../src/text/url/secrets.ts";
import { type Site, viewPath } from "../site.ts";
import { command, type Html, type Notice, noticeElement } from "./fragments.ts";
import { type Layout, renderLayout } from "./layout.ts";

export interface FollowFormState {
  typed?: string;
  notice?: Notice;
  choices?: FeedChoice[];
  offer?: PageOffer;
}

export function followBox({ base }: Site, typed = ""): Html {
  return html`<form class="ask" method="post" action="${base}/following">
    <label for="address">The address of a feed, a site, or a page that lists entries</label>
    <input id="address" name="address" inputmode="url" autocapitalize="off" autocomplete="off" spellcheck="false" placeholder="example.com" required value="${typed}">
    <button class="primary">Follow</button>
  </form>`;
}

export function followingPage(layout: Layout, { typed, notice, choices, offer }: FollowFormState = {}): Html {
  const { site, access } = layout;
  const list = (heading: string, rows: Html[]): Html =>
    html`<h2>${heading}</h2><form method="post" action="${site.base}/following"><ul class="rows">${rows}</ul></form>`;
  const own = access.channels.find(({ platform }) => platform === "web")?.follows ?? [];
  const content = html`<div class="sheet">
    ${followBox(site, typed)}
    ${noticeElement(notice)}
    ${choices && list("That page offers several feeds", choices.map(choiceRow))}
    ${offer && offerForm(site, offer)}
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

function offerForm({ base }: Site, offer: PageOffer): Html {
  const rows = offer.lists.map(({ url, label, count, first }) => {
    const name = offer.lists.length > 1 ? label : (offer.title ?? label);
    return html`<li>
      <div>
        <strong dir="auto">${name}</strong>
        <small>${pluralize(count, "entry", "entries")}, beginning with:</small>
        ${first.map(({ title, link }) => {
          const text = title ?? "An entry without a title";
          return html`<p class="sample" dir="auto">${link ? html`<a href="${link}" rel="noreferrer">${text}</a>` : text}</p>`;
        })}
      </div>
      <button name="address" value="${url}" aria-label="Follow this page: ${name}">Follow this page</button>
    </li>`;
  });
  return html`<p role="status">${describeOffer(offer)}</p>
    <form method="post" action="${base}/following"><ul class="rows">${rows}</ul></form>`;
}

function followRow(site: Site, { feedId, name, feed, paused }: Follow): Html {
  const error = (paused === 1 || feed.failingSince !== null) && feed.error;
  return html`<li>
    <div>
      <a href="${viewPath(site, { kind: "feed", id: feedId })}" dir="auto">${name}</a>
      <small>${[redactUrl(feed.url), describePage(feed.url)].filter(Boolean).join(" · ")}</small>
      ${error && html`<small class="problem">${error}</small>`}
    </div>
    <button name="unfollow" value="${feedId}" aria-label="Unfollow ${name}">Unfollow</button>
  </li>`;
}

import { html } from "hono/html";
import { groupByFolder } from "../../../../src/follows/folders.ts";
import type { ImportResult } from "../../../../src/follows/import.ts";
import { ownFollowsIn } from "../../../../src/reading/own/follows.ts";
import type { FeedChoice, PageOffer } from "../../../../src/sources/fetcher.ts";
import { describeOffer } from "../../../../src/sources/page-feeds/offer-text.ts";
import { MAX_FOLDER_NAME } from "../../../../src/text/folder-name.ts";
import { pluralize } from "../../../../src/text/plural.ts";
import { redactUrl } from "../../../../src/text/url/secrets.ts";
import type { Site } from "../../site.ts";
import { command, type Html, type Notice, noticeElement } from "../fragments.ts";
import { type Layout, renderLayout } from "../layout.ts";
import { ownFeedList } from "./list.ts";
import { importReport, opmlSection } from "./opml.ts";

/** With this many feeds of their own, a person no longer needs the examples. */
const EXAMPLES_UNTIL = 5;

const EXAMPLES = html`<h2>What to try</h2>
  <ul class="examples">
    <li>A blog, news site or podcast: its feed is found for you</li>
    <li>A YouTube channel, as <code>youtube.com/@name</code></li>
    <li>A subreddit, as <code>reddit.com/r/name</code></li>
    <li>A Mastodon profile, as <code>@name@mastodon.social</code>, or a Bluesky profile's address</li>
    <li>A project's releases, as <code>github.com/owner/project</code></li>
    <li>A page without a feed that lists news, jobs or events</li>
  </ul>`;

export interface FollowFormState {
  typed?: { address: string; folder: string };
  notice?: Notice;
  /** Puts Undo beside the notice. */
  undoId?: string;
  choices?: FeedChoice[];
  offer?: PageOffer;
  imported?: ImportResult;
  /** The page of the list of feeds, from 1. */
  page?: number;
}

export function followingPage(layout: Layout, state: FollowFormState = {}): Html {
  const { site, access } = layout;
  const own = ownFollowsIn(access);
  const isNewcomer = access.channels.length === 0 && access.unreachable.length === 0;
  const usesChat = site.hasChat && access.account.platform !== "web";
  const content = html`<div class="sheet">
    ${isNewcomer && html`<h2 class="welcome">Nothing to read yet</h2>`}
    ${followForm(layout, state.typed)}
    ${outcome(site, state)}
    ${own.length < EXAMPLES_UNTIL && EXAMPLES}
    ${opmlSection(site, own.length > 0)}
    ${own.length > 0 && ownFeedList(site, own, state.page)}
    ${usesChat && html`<p class="hint">What you follow here is in your stream alone, and is posted in no channel. To follow a site for a whole channel, type ${command(site, "follow")} there. The feeds of every channel that you can see join your stream.</p>`}
  </div>`;
  return renderLayout(layout, "Follow a site", "following", content);
}

function followForm({ site, access }: Layout, typed: FollowFormState["typed"]): Html {
  const { folders } = groupByFolder(ownFollowsIn(access));
  return html`<form class="ask follow" method="post" action="${site.base}/following">
    <div class="wide">
      <label for="address">The address of a feed, a site or a page</label>
      <input id="address" name="address" inputmode="url" autocapitalize="off" autocomplete="off" spellcheck="false" placeholder="example.com" required value="${typed?.address}">
    </div>
    <div>
      <label for="folder">Folder (optional)</label>
      <input id="folder" name="folder" list="folders" size="1" dir="auto" autocomplete="off" maxlength="${MAX_FOLDER_NAME}" value="${typed?.folder}">
      <datalist id="folders">${folders.map(({ name }) => html`<option value="${name}"></option>`)}</datalist>
    </div>
    <button class="primary">Follow</button>
  </form>`;
}

/** What came of the form that was just sent. */
function outcome(site: Site, { typed, notice, undoId, choices, offer, imported }: FollowFormState): Html | undefined {
  const action = `${site.base}/following`;
  const folder = html`<input type="hidden" name="folder" value="${typed?.folder}">`;
  if (imported) return importReport(imported);
  if (offer) return offerForm(site, offer, folder);
  if (choices) {
    return html`<h2>That page offers several feeds</h2>
      <form method="post" action="${action}">${folder}<ul class="rows">${choices.map(choiceRow)}</ul></form>`;
  }
  if (!undoId) return noticeElement(notice);
  return html`<form class="notice undo" method="post" action="${action}">
    <p id="done">${notice?.text}</p>
    <button name="undo" value="${undoId}" aria-describedby="done" autofocus>Undo</button>
  </form>`;
}

function choiceRow({ url, title }: FeedChoice): Html {
  const shownUrl = redactUrl(url);
  return html`<li>
    <div><bdi>${title ?? shownUrl}</bdi>${title && html`<small>${shownUrl}</small>`}</div>
    <button name="address" value="${url}" aria-label="Follow ${title ?? shownUrl}">Follow</button>
  </li>`;
}

function offerForm({ base }: Site, offer: PageOffer, folder: Html): Html {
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
    <form method="post" action="${base}/following">${folder}<ul class="rows">${rows}</ul></form>`;
}

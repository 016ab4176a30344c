import { html } from "hono/html";
import { groupByFolder } from "../../../../src/follows/folders.ts";
import type { Follow } from "../../../../src/follows/follows.ts";
import { describePage } from "../../../../src/text/url/page-url.ts";
import { redactUrl } from "../../../../src/text/url/secrets.ts";
import { type Site, viewPath } from "../../site.ts";
import type { Html } from "../fragments.ts";
import { icon } from "../icons.ts";
import { siteIcon } from "../site-icon.ts";
import { editFeedPath, editFolderPath, failureOf } from "./feed-details.ts";

/** A person's own feeds, folder by folder. */
export function ownFeedList(site: Site, follows: Follow[]): Html {
  const { folders, unfiled } = groupByFolder(follows);
  const rows = (some: Follow[], folder?: string): Html =>
    html`<ul class="rows">${some.map((follow) => followRow(site, follow, follow.folders[0] === folder))}</ul>`;
  const groups = folders.map(
    ({ name, follows: inFolder }) => html`<div class="folder">
      <h3>${icon("folder")}<a href="${viewPath(site, { kind: "folder", text: name })}" dir="auto">${name}</a></h3>
      <a class="edit" href="${editFolderPath(site, name)}" aria-label="Edit folder ${name}">Edit folder</a>
    </div>${rows(inFolder, name)}`,
  );
  return html`<h2>Your feeds</h2>
    <form class="own-feeds" method="post" action="${site.base}/following">
      ${groups}
      ${groups.length > 0 && unfiled.length > 0 && html`<div class="folder"><h3>In no folder</h3></div>`}
      ${unfiled.length > 0 && rows(unfiled)}
    </form>`;
}

/** A feed in several folders has several rows, and only the first has the id that links lead to. */
function followRow(site: Site, follow: Follow, isFirst: boolean): Html {
  const { feedId, name, feed } = follow;
  const failure = failureOf(follow);
  const details = [redactUrl(feed.url), describePage(feed.url), !feed.checkedAt && "not checked yet"];
  return html`<li${isFirst && html` id="feed-${feedId}"`}>
    <div>
      ${siteIcon(site, feedId)}<a href="${viewPath(site, { kind: "feed", id: feedId })}" dir="auto">${name}</a>
      <small>${details.filter(Boolean).join(" · ")}</small>
      ${failure && html`<small class="problem">${failure}</small>`}
    </div>
    <a class="edit" href="${editFeedPath(site, feedId)}" aria-label="Move ${name} to a folder">Move</a>
    <button name="unfollow" value="${feedId}" aria-label="Unfollow ${name}">Unfollow</button>
  </li>`;
}

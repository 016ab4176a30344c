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

const ROWS_PER_PAGE = 100;

/** A feed in several folders has a row in each. */
interface Row {
  follow: Follow;
  folder?: string;
}

function rowsOf(follows: Follow[]): Row[] {
  const { folders, unfiled } = groupByFolder(follows);
  const filed = folders.flatMap(({ name, follows: inFolder }) => inFolder.map((follow) => ({ follow, folder: name })));
  return [...filed, ...unfiled.map((follow) => ({ follow }))];
}

function pagePath({ base }: Site, page: number): string {
  return `${base}/following${page > 1 ? `?page=${page}` : ""}`;
}

/** The address of a feed's row, on the page of the list that has it. */
export function rowPath(site: Site, follows: Follow[], feedId: number): string {
  const index = rowsOf(follows).findIndex((row) => row.follow.feedId === feedId && isFirstRow(row));
  return `${pagePath(site, Math.floor(index / ROWS_PER_PAGE) + 1)}#feed-${feedId}`;
}

/** One page of a person's own feeds, folder by folder. A page beyond the last shows the last. */
export function ownFeedList(site: Site, follows: Follow[], wanted = 1): Html {
  const all = rowsOf(follows);
  const pages = Math.ceil(all.length / ROWS_PER_PAGE);
  const page = Math.max(1, Math.min(pages, wanted));
  const rows = all.slice((page - 1) * ROWS_PER_PAGE, page * ROWS_PER_PAGE);
  const hasFolders = all[0]?.folder !== undefined;
  const groups = [...new Set(rows.map(({ folder }) => folder))].map(
    (name) => html`${hasFolders && folderHeading(site, name)}
      <ul class="rows">${rows.filter(({ folder }) => folder === name).map((row) => followRow(site, row))}</ul>`,
  );
  const link = (to: number, label: string): Html | false =>
    to >= 1 && to <= pages && html`<a href="${pagePath(site, to)}#your-feeds">${label}</a>`;
  return html`<h2 id="your-feeds">Your feeds</h2>
    <form class="own-feeds" method="post" action="${pagePath(site, page)}">${groups}</form>
    ${pages > 1 && html`<nav class="pages" aria-label="Pages of your feeds">${link(page - 1, "Previous")}<span>Page ${page} of ${pages}</span>${link(page + 1, "Next")}</nav>`}`;
}

function folderHeading(site: Site, name: string | undefined): Html {
  if (name === undefined) return html`<div class="folder"><h3>In no folder</h3></div>`;
  return html`<div class="folder">
    <h3>${icon("folder")}<a href="${viewPath(site, { kind: "folder", text: name })}" dir="auto">${name}</a></h3>
    <a class="edit" href="${editFolderPath(site, name)}" aria-label="Edit folder ${name}">Edit folder</a>
  </div>`;
}

/** Of a feed's rows, only this one has the id that links lead to. */
function isFirstRow({ follow, folder }: Row): boolean {
  return follow.folders[0] === folder;
}

function followRow(site: Site, row: Row): Html {
  const { follow } = row;
  const { feedId, name, feed } = follow;
  const failure = failureOf(follow);
  const details = [redactUrl(feed.url), describePage(feed.url), !feed.checkedAt && "not checked yet"];
  return html`<li${isFirstRow(row) && html` id="feed-${feedId}"`}>
    <div>
      ${siteIcon(site, feedId)}<a href="${viewPath(site, { kind: "feed", id: feedId })}" dir="auto">${name}</a>
      <small>${details.filter(Boolean).join(" · ")}</small>
      ${failure && html`<small class="problem">${failure}</small>`}
    </div>
    <a class="edit" href="${editFeedPath(site, feedId)}" aria-label="Move ${name} to a folder">Move</a>
    <button name="unfollow" value="${feedId}" aria-label="Unfollow ${name}">Unfollow</button>
  </li>`;
}

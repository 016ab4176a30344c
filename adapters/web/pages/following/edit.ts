import { html } from "hono/html";
import { groupByFolder } from "../../../../src/follows/folders.ts";
import type { Follow } from "../../../../src/follows/follows.ts";
import { ownFollowsIn } from "../../../../src/reading/own/follows.ts";
import { MAX_FOLDER_NAME } from "../../../../src/text/folder-name.ts";
import { pluralize } from "../../../../src/text/plural.ts";
import { redactUrl } from "../../../../src/text/url/secrets.ts";
import { type Html, type Notice, noticeElement } from "../fragments.ts";
import { type Layout, renderLayout } from "../layout.ts";
import { editFeedPath } from "./feed-details.ts";

export function editFeedPage(layout: Layout, follow: Follow, notice?: Notice): Html {
  const { site, access } = layout;
  const boxes = groupByFolder(ownFollowsIn(access)).folders.map(
    ({ name }) =>
      html`<label><input type="checkbox" name="folder" value="${name}"${follow.folders.includes(name) && " checked"}><bdi>${name}</bdi></label>`,
  );
  const content = html`<div class="sheet">
    ${noticeElement(notice)}
    <form class="ask" method="post" action="${editFeedPath(site, follow.feedId)}">
      ${boxes.length > 0 && html`<fieldset class="folders"><legend>The folders that it is in</legend>${boxes}</fieldset>`}
      <label for="folder">A new folder for it</label>
      <input id="folder" name="folder" dir="auto" autocomplete="off" maxlength="${MAX_FOLDER_NAME}">
      <button class="primary">Save</button>
    </form>
    <form class="remove" method="post" action="${site.base}/following">
      <p class="aside">You follow ${redactUrl(follow.feed.url)}. Your saves stay if you unfollow it.</p>
      <button name="unfollow" value="${follow.feedId}">Unfollow</button>
    </form>
  </div>`;
  return renderLayout(layout, follow.name, null, content);
}

export function editFolderPage(layout: Layout, name: string, feeds: number, notice?: Notice): Html {
  const action = `${layout.site.base}/following/folder`;
  const folder = html`<input type="hidden" name="folder" value="${name}">`;
  const content = html`<div class="sheet">
    ${noticeElement(notice)}
    <form class="ask" method="post" action="${action}">
      ${folder}
      <label for="name">The folder's name. Giving it that of another folder joins the two.</label>
      <input id="name" name="name" dir="auto" autocomplete="off" maxlength="${MAX_FOLDER_NAME}" required value="${name}">
      <button class="primary">Rename</button>
    </form>
    <form class="remove" method="post" action="${action}">
      ${folder}
      <p class="aside">If you remove the folder, you still follow its ${pluralize(feeds, "feed")}.</p>
      <button name="do" value="remove">Remove folder</button>
    </form>
  </div>`;
  return renderLayout(layout, name, null, content);
}

import { html } from "hono/html";
import type { Follow } from "../../../../src/follows/follows.ts";
import { followsIn } from "../../../../src/reading/items.ts";
import { ownFollowsIn } from "../../../../src/reading/own/follows.ts";
import type { StreamView } from "../../../../src/reading/stream/stream.ts";
import type { Site } from "../../site.ts";
import { type Html, noticeElement, timeElement } from "../fragments.ts";
import type { Layout } from "../layout.ts";

export function editFeedPath({ base }: Site, feedId: number): string {
  return `${base}/following/feeds/${feedId}`;
}

export function editFolderPath({ base }: Site, name: string): string {
  return `${base}/following/folder?${new URLSearchParams({ name })}`;
}

/** Why a feed does not load. Null while it does. */
export function failureOf({ paused, feed }: Follow): string | null {
  return paused === 1 || feed.failingSince !== null ? feed.error : null;
}

/** What stands above the articles of a feed or folder: the way to edit it, and why the feed fails. */
export function viewDetails({ site, access }: Layout, view: StreamView): Html | undefined {
  const link = (path: string, text: string): Html => html`<p class="aside"><a href="${path}">${text}</a></p>`;
  if (view.kind === "folder") return link(editFolderPath(site, view.text), "Rename or remove");
  if (view.kind !== "feed") return undefined;
  const isViewed = ({ feedId }: Follow): boolean => feedId === view.id;
  const follow = followsIn(access).find(isViewed);
  const edit = ownFollowsIn(access).some(isViewed) && link(editFeedPath(site, view.id), "Move or unfollow");
  return html`${edit}${follow && failureNotice(follow)}`;
}

function failureNotice(follow: Follow): Html | undefined {
  const failure = failureOf(follow);
  if (!failure) return undefined;
  const { failingSince } = follow.feed;
  const since = failingSince !== null && html` First failed: ${timeElement(failingSince)}.`;
  const next = follow.paused ? "It is paused until it is followed again." : "Feedkeep keeps trying.";
  return noticeElement({ text: html`This feed does not load. ${failure}${since} ${next}`, problem: true });
}

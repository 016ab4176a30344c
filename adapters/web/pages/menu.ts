import { html } from "hono/html";
import { groupByFolder } from "../../../src/follows/folders.ts";
import type { Follow } from "../../../src/follows/follows.ts";
import type { ReaderAccess, VisibleChannel } from "../../../src/reading/access.ts";
import { followsIn } from "../../../src/reading/items.ts";
import type { StreamView } from "../../../src/reading/stream/stream.ts";
import { byFeed } from "../../../src/unread/feed-states.ts";
import { viewPath } from "../site.ts";
import { failureOf } from "./following/feed-details.ts";
import { type Html, PLATFORM_NAMES } from "./fragments.ts";
import { icon } from "./icons.ts";
import type { Layout } from "./layout.ts";
import { siteIcon } from "./site-icon.ts";
import { automaticSwitch, unreadCount } from "./stream/unread.ts";

/** With more feeds than this, the menu lists only those of the channel or folder being read. */
const FEEDS_LISTED = 40;
const FOLDERS_LISTED = 200;
const TAGS_LISTED = 50;
const KEYS = { j: "next", k: "previous", s: "save", t: "tags", m: "read", o: "original", "/": "search" };
const CURRENT = html` aria-current="page"`;
const FAILING = warningSign("Does not load");
const HIDES_FAILING = warningSign("A feed in it does not load");

/** The pages in the menu that are no stream, by their paths. */
export type MenuPage = "following" | "account";

/** A link to a view. */
interface MenuRow {
  to: StreamView;
  label: string;
  /** The follows that the view shows, whose unread entries are counted. */
  follows?: Follow[];
  before?: Html | false;
  after?: Html | false;
  below?: Html[];
}

/** The platform's name tells apart channels of the same name, for those who use two. */
export function channelLabel({ channels }: ReaderAccess, { name, platform }: VisibleChannel): string {
  const isAmbiguous = channels.some((other) => other.name === name && other.platform !== platform);
  return isAmbiguous ? `${name} (${PLATFORM_NAMES[platform]})` : name;
}

export function renderMenu(layout: Layout, current: StreamView | MenuPage | null): Html {
  const { site, tags } = layout;
  const pageRow = (page: MenuPage, label: string): Html =>
    html`<li><a href="${site.base}/${page}"${page === current && CURRENT}>${label}</a></li>`;
  const view = typeof current === "string" ? null : current;
  const row = (to: StreamView, label: string): Html => viewRow(layout, view, { to, label });
  const channels = feedRows(layout, view);
  const tagRows = tags.slice(0, TAGS_LISTED).map(({ name }) => row({ kind: "tag", text: name }, name));

  return html`<form role="search" action="${site.base}/">
      <input type="search" name="search" aria-label="Search" placeholder="Search" dir="auto" maxlength="200" value="${view?.kind === "search" && view.text}">
    </form>
    <ul>
      ${viewRow(layout, view, { to: { kind: "everything", unread: true }, label: "Unread", follows: followsIn(layout.access) })}
      ${row({ kind: "everything" }, "Everything")}
      ${row({ kind: "later" }, "Read later")}
      ${row({ kind: "shared" }, "Shared by link")}
      ${pageRow("following", "Follow a site")}
      ${pageRow("account", "Account")}
    </ul>
    ${channels.length > 0 && html`<p class="label">Feeds</p><ul class="channels">${channels}</ul>`}
    <div id="menu-tags">${tagRows.length > 0 && html`<p class="label">Tags</p><ul class="tags">${tagRows}</ul>`}</div>
    <div class="foot">
      <ul class="keys" aria-label="Keys" hidden>${Object.entries(KEYS).map(([key, does]) => html`<li><kbd>${key}</kbd> ${does}</li>`)}</ul>
      ${automaticSwitch(layout, view)}
      <form method="post" action="${site.base}/sign-out">
        <button>Sign out</button><button name="where" value="everywhere">Sign out everywhere</button>
      </form>
    </div>`;
}

/** Each channel, with its folders and then the feeds that are in none. */
function feedRows(layout: Layout, current: StreamView | null): Html[] {
  const { access } = layout;
  const listAll = followsIn(access).length <= FEEDS_LISTED;
  const row = (parts: MenuRow): Html =>
    // Whoever reads only what is unread goes on doing so in the next feed.
    viewRow(layout, current, { ...parts, to: { ...parts.to, unread: current?.unread } });
  const followsOfFeed = byFeed(followsIn(access));
  const feedRow = (follow: Follow): Html =>
    row({
      to: { kind: "feed", id: follow.feedId },
      label: follow.name,
      follows: followsOfFeed.get(follow.feedId),
      before: siteIcon(layout.site, follow.feedId),
      after: failureOf(follow) !== null && FAILING,
    });
  // A feed that is in several folders opens only the first.
  const isOpen = (group: StreamView, follows: Follow[]): boolean => {
    const folder = group.kind === "folder" ? group.text : undefined;
    const isBeingRead = ({ feedId, folders }: Follow): boolean =>
      current?.kind === "feed" && feedId === current.id && folders[0] === folder;
    return listAll || isSameView(group, current) || follows.some(isBeingRead);
  };
  const groupRow = (parts: MenuRow, feeds: Follow[], first: Html[] = []): Html =>
    isOpen(parts.to, feeds)
      ? row({ ...parts, below: [...first, ...feeds.map(feedRow)] })
      : row({ ...parts, below: first, after: feeds.some(failureOf) && HIDES_FAILING });

  return access.channels.map((channel) => {
    const { folders, unfiled } = groupByFolder(channel.follows);
    const folderRows = folders
      .slice(0, FOLDERS_LISTED)
      .map(({ name, follows }) =>
        groupRow({ to: { kind: "folder", text: name }, label: name, follows, before: icon("folder") }, follows),
      );
    if (folders.length > FOLDERS_LISTED)
      folderRows.push(html`<li><a href="${layout.site.base}/following">Show all</a></li>`);
    const to = { kind: "channel", id: channel.id } as const;
    return groupRow({ to, label: channelLabel(access, channel), follows: channel.follows }, unfiled, folderRows);
  });
}

function warningSign(text: string): Html {
  return html`<span class="failing problem" role="img" aria-label="${text}" title="${text}">${icon("warning")}</span>`;
}

function viewRow(
  layout: Layout,
  current: StreamView | null,
  { to, label, follows, before, after, below = [] }: MenuRow,
): Html {
  // Addresses that stand in for titles may differ only at their ends, so those wrap instead of being cut.
  const name = html`<bdi${/^\S+\/\S/.test(label) && html` class="address"`}>${label}</bdi>${after}`;
  const isCurrent = isSameView(to, current) && Boolean(to.unread) === Boolean(current?.unread);
  const count = follows && unreadCount(layout, `${to.kind} ${keyOf(to)}`, follows);
  const link = html`<a href="${viewPath(layout.site, to)}"${isCurrent && CURRENT}>${before}${name}</a>${count}`;
  return html`<li>${link}${below.length > 0 && html`<ul>${below}</ul>`}</li>`;
}

function isSameView(view: StreamView, other: StreamView | null): boolean {
  return view.kind === other?.kind && keyOf(view) === keyOf(other);
}

function keyOf(view: StreamView): number | string {
  return "id" in view ? view.id : "text" in view ? view.text : "";
}

import { html } from "hono/html";
import type { Tag } from "../../../src/library/tag-lists.ts";
import type { ReaderAccess, VisibleChannel } from "../../../src/reading/access.ts";
import { followsIn } from "../../../src/reading/items.ts";
import type { StreamView } from "../../../src/reading/stream.ts";
import { type Site, viewPath } from "../site.ts";
import { brand, htmlDocument } from "./document.ts";
import { type Html, noticeElement, PLATFORM_NAMES } from "./fragments.ts";
import { icon } from "./icons.ts";

/** With more feeds than this, the menu lists only those of the channel being read. */
const FEEDS_LISTED = 40;
const TAGS_LISTED = 50;
const KEYS = { j: "next", k: "previous", s: "save", t: "tags", o: "original", "/": "search" };

/** The pages in the menu that are no stream, by their paths. */
type MenuPage = "following" | "account";

/** The data for the header and menu around every page of a signed-in person. */
export interface Layout {
  site: Site;
  access: ReaderAccess;
  tags: Tag[];
}

export function renderLayout(layout: Layout, title: string, view: StreamView | MenuPage | null, content: Html): Html {
  const { site, access } = layout;
  const unreachable = access.unreachable.map((platform) =>
    noticeElement({
      text: `${PLATFORM_NAMES[platform]} could not be asked which channels you may see, so some may be missing. Reload in a minute.`,
      problem: true,
    }),
  );
  return htmlDocument(
    site,
    title,
    html`<header class="top">
      <a class="skip" href="#main">Skip to the articles</a>
      ${brand(site)}
      <button class="action" popovertarget="menu">${icon("menu")}Menu</button>
    </header>
    <nav id="menu" aria-label="Menu" popover>${renderMenu(layout, view)}</nav>
    <main id="main">
      <h1 class="view" dir="auto">${title}</h1>
      ${unreachable}${content}
      <p id="announcer" role="status"></p>
    </main>`,
  );
}

/** The platform's name tells apart channels of the same name, for those who use two. */
export function channelLabel({ channels }: ReaderAccess, { name, platform }: VisibleChannel): string {
  const isAmbiguous = channels.some((other) => other.name === name && other.platform !== platform);
  return isAmbiguous ? `${name} (${PLATFORM_NAMES[platform]})` : name;
}

function renderMenu({ site, access, tags }: Layout, current: StreamView | MenuPage | null): Html {
  const following = `${site.base}/following`;
  const view = typeof current === "string" ? null : current;
  const currentPath = view ? viewPath(site, view) : current && `${site.base}/${current}`;
  const link = (path: string, label: string): Html =>
    html`<a href="${path}"${path === currentPath && html` aria-current="page"`}><bdi>${label}</bdi></a>`;
  const row = (to: StreamView, label: string, below?: Html | false): Html =>
    html`<li>${link(viewPath(site, to), label)}${below}</li>`;

  const listAllFeeds = followsIn(access).length <= FEEDS_LISTED;
  const isOpen = ({ id, follows }: VisibleChannel): boolean =>
    view?.kind === "channel"
      ? view.id === id
      : view?.kind === "feed" && follows.some(({ feedId }) => feedId === view.id);
  const channels = access.channels.map((channel) =>
    row(
      { kind: "channel", id: channel.id },
      channelLabel(access, channel),
      (listAllFeeds || isOpen(channel)) &&
        html`<ul>${channel.follows.map(({ feedId, name }) => row({ kind: "feed", id: feedId }, name))}</ul>`,
    ),
  );
  const tagRows = tags.slice(0, TAGS_LISTED).map(({ name }) => row({ kind: "tag", text: name }, name));

  return html`<form role="search" action="${site.base}/">
      <input type="search" name="search" aria-label="Search" placeholder="Search" dir="auto" maxlength="200" value="${view?.kind === "search" && view.text}">
    </form>
    <ul>
      ${row({ kind: "everything" }, "Everything")}
      ${row({ kind: "later" }, "Read later")}
      ${row({ kind: "shared" }, "Shared by link")}
      <li>${link(following, "Follow a site")}</li>
      <li>${link(`${site.base}/account`, "Account")}</li>
    </ul>
    ${channels.length > 0 && html`<p class="label">Feeds</p><ul class="channels">${channels}</ul>`}
    <div id="menu-tags">${tagRows.length > 0 && html`<p class="label">Tags</p><ul class="tags">${tagRows}</ul>`}</div>
    <div class="foot">
      <ul class="keys" aria-label="Keys" hidden>${Object.entries(KEYS).map(([key, does]) => html`<li><kbd>${key}</kbd> ${does}</li>`)}</ul>
      <form method="post" action="${site.base}/sign-out">
        <button>Sign out</button><button name="where" value="everywhere">Sign out everywhere</button>
      </form>
    </div>`;
}

import { html } from "hono/html";
import { accountKey } from "../../../../src/chat/refs.ts";
import type { ReaderAccess } from "../../../../src/reading/access.ts";
import type { ActionResult } from "../../../../src/reading/actions.ts";
import { followsIn, type ReaderItem } from "../../../../src/reading/items.ts";
import type { HeadlinePage } from "../../../../src/reading/stream/headlines.ts";
import type { StreamPage, StreamView } from "../../../../src/reading/stream/stream.ts";
import { viewPath } from "../../site.ts";
import { articleParts } from "../article.ts";
import { viewDetails } from "../following/feed-details.ts";
import { followingPage } from "../following/page.ts";
import type { Html } from "../fragments.ts";
import { type Layout, renderLayout } from "../layout.ts";
import { channelLabel } from "../menu.ts";
import { sourceIcon } from "../site-icon.ts";
import { articleFooter } from "./actions.ts";
import { displaySwitch, headlineRow } from "./headlines.ts";
import { allRead, readAttribute, unreadBar } from "./unread.ts";

export async function streamPage(
  layout: Layout,
  view: StreamView,
  page: StreamPage | HeadlinePage,
  cursor: string,
  marked = "",
): Promise<Html> {
  const { site, access } = layout;
  if (view.kind === "everything" && access.channels.length === 0) return followingPage(layout);
  const { older } = page;
  const articles =
    "headlines" in page
      ? page.headlines.map((headline) => headlineRow(layout, headline, Date.now()))
      : await Promise.all(page.items.map((item) => renderItem(layout, item)));
  const empty = articles.length === 0 && (!cursor || view.kind === "search");
  const end = older
    ? html`<p class="end"><a rel="next" href="${viewPath(site, view, older)}">Older</a></p>`
    : empty
      ? html`<div class="end empty">${view.unread ? allRead(layout, view) : emptyState(view)}</div>`
      : html`<p class="end">That's everything.</p>`;
  return renderLayout(
    layout,
    viewTitle(access, view),
    view,
    html`${displaySwitch(site, view, "headlines" in page)}${viewDetails(layout, view)}${unreadBar(layout, view, marked)}${articles}${end}`,
  );
}

/** `from` is the view in which the button was pressed. The menu is that view's, so that it has the same counts. */
export async function articlePage(
  layout: Layout,
  item: ReaderItem,
  result?: ActionResult,
  from?: StreamView,
): Promise<Html> {
  return renderLayout(layout, item.article.source, from ?? null, await renderItem(layout, item, result));
}

async function renderItem({ site, access }: Layout, item: ReaderItem, result?: ActionResult): Promise<Html> {
  const feedPath = item.feedId === null ? undefined : viewPath(site, { kind: "feed", id: item.feedId });
  const siteIcon = sourceIcon(site, access, item.feedId, item.article.source);
  const parts = await articleParts(item.article, 2, accountKey(access.account), feedPath, siteIcon);
  return html`<article id="${item.ref}" tabindex="-1"${readAttribute(item)}>${parts}${articleFooter(site, item, result)}</article>`;
}

function viewTitle(access: ReaderAccess, view: StreamView): string {
  switch (view.kind) {
    case "everything":
      return view.unread ? "Unread" : "Everything";
    case "later":
      return "Read later";
    case "shared":
      return "Shared by link";
    case "tag":
      return `Tagged “${view.text}”`;
    case "search":
      return `Search for “${view.text}”`;
    case "folder":
      return view.text;
    case "channel":
      return access.channels.flatMap((channel) => (channel.id === view.id ? channelLabel(access, channel) : [])).join();
    case "feed":
      return followsIn(access).find(({ feedId }) => feedId === view.id)?.name ?? "";
  }
}

function emptyState(view: StreamView): Html {
  const state = (heading: string, advice: string): Html => html`<h2>${heading}</h2><p>${advice}</p>`;
  switch (view.kind) {
    case "later":
      return state("Nothing saved yet", "Press Save under an article or a post, and it waits for you on this page.");
    case "shared":
      return state(
        "No public links",
        "Press Share under an article to make one. Each is listed here until you revoke it.",
      );
    case "tag":
      return state("No save has this tag", "Press Add tags under an article to give it one.");
    case "search":
      return state(
        "Nothing found",
        "Try fewer or shorter words. Search reads the whole text of your saves, and the titles and summaries of your feeds.",
      );
    default:
      return state("No articles yet", "They appear here as soon as a feed has one to show. Reload to look again.");
  }
}

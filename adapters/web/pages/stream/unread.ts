import { html } from "hono/html";
import type { Follow } from "../../../../src/follows/follows.ts";
import type { ReaderItem } from "../../../../src/reading/items.ts";
import { followsFor, isFeedView, type StreamView } from "../../../../src/reading/stream/stream.ts";
import { encodeSnapshot } from "../../../../src/unread/marking/snapshot.ts";
import { type Site, viewPath } from "../../site.ts";
import { type Html, type Notice, noticeElement } from "../fragments.ts";
import { icon } from "../icons.ts";
import type { Layout } from "../layout.ts";

const NUMBER = new Intl.NumberFormat("en");

const OUTCOMES = {
  nothing: { text: "Those were all read already." },
  undone: { text: "Undone. What was unread is unread again." },
  "too-late": {
    text: "That can no longer be undone. Undo works once, for an hour, and for the latest time only.",
    problem: true,
  },
  automatically: { text: "Articles are now marked as read when you scroll past them or open them." },
  "by-hand": { text: "Articles now stay unread until you mark them." },
} satisfies Record<string, Notice>;

export type MarkingOutcome = keyof typeof OUTCOMES;

/** The address of a route that leads back to a view, with the query of the view. */
export function actionPath(site: Site, route: string, view: StreamView | null): string {
  return `${site.base}${route}${view ? viewPath(site, view).slice(site.base.length + 1) : ""}`;
}

/** It is there even when it is empty, so that the script can fill it. `key` names what is counted, on every page alike. */
export function unreadCount({ unread }: Layout, key: string, follows: readonly Follow[]): Html {
  const { count, more } = unread.countOf(follows);
  if (count === 0 && !more) return html`<span class="count" data-of="${key}"></span>`;
  const text =
    count === 0 && unread.isPending(follows) ? "?" : `${count < 1000 ? count : NUMBER.format(count)}${more ? "+" : ""}`;
  return html`<span class="count" data-of="${key}">${text}<span class="visually-hidden"> unread</span></span>`;
}

/** Above a view of feeds: the choice of unread or all, and Mark all as read. `outcome` is the `marked` of the address. */
export function unreadBar(layout: Layout, view: StreamView, outcome: string): Html {
  const { site, access, unread } = layout;
  const follows = isFeedView(view) ? followsFor(access, view) : [];
  if (follows.length === 0) return outcomeNotice(site, view, outcome);
  const tab = (only: boolean, label: string): Html =>
    html`<a class="action" href="${viewPath(site, { ...view, unread: only })}"${only === Boolean(view.unread) && html` aria-current="true"`}>${label}</a>`;
  const { count, more } = unread.countOf(follows);
  const snapshot = encodeSnapshot(unread.statesOf(follows));
  return html`<div class="unread-bar">
      ${tab(true, "Unread only")}${tab(false, "All")}
      ${
        (count > 0 || more) &&
        html`<form method="post" action="${actionPath(site, "/read/all", view)}">
          <input type="hidden" name="snapshot" value="${snapshot}">
          <button class="action">${icon("read")}Mark all as read</button>
        </form>`
      }
    </div>
    ${outcomeNotice(site, view, outcome)}`;
}

function outcomeNotice(site: Site, view: StreamView, outcome: string): Html {
  const notice = Object.entries(OUTCOMES).find(([name]) => name === outcome)?.[1];
  if (!/^\d{1,15}$/.test(outcome)) return html`${notice && html`<div class="marked">${noticeElement(notice)}</div>`}`;
  return html`<form class="marked" method="post" action="${actionPath(site, "/read/undo", view)}">
    <p class="notice">Marked all as read.</p><input type="hidden" name="token" value="${outcome}"><button>Undo</button>
  </form>`;
}

/** The switch in the menu. While it is on, `data-mark-at` tells the script where to send what was scrolled past. */
export function automaticSwitch({ site, unread: { automatic } }: Layout, view: StreamView | null): Html {
  const markAt = automatic && html` data-mark-at="${actionPath(site, "/read", view)}"`;
  return html`<form class="automatic" method="post" action="${actionPath(site, "/read/automatic", view)}"${markAt}>
    <input type="hidden" name="turn" value="${automatic ? "off" : "on"}">
    <button role="switch" aria-checked="${String(automatic)}">Mark read as I scroll or open</button>
  </form>`;
}

/** For the element of an entry. The script and the styles go by it. A save has none, and is marked only by hand. */
export function readAttribute({ feedId, unread }: Pick<ReaderItem, "feedId" | "unread">): Html | false {
  return feedId !== null && html` data-read="${String(!unread)}"`;
}

export function allRead({ site }: Layout, view: StreamView): Html {
  return html`<h2>Nothing unread</h2>
    <p>New articles wait here until you have read them. <a href="${viewPath(site, { ...view, unread: false })}">Show the earlier ones</a>.</p>`;
}

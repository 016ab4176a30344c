import { html } from "hono/html";
import type { Tag } from "../../../src/library/tags/lists.ts";
import type { ReaderAccess } from "../../../src/reading/access.ts";
import type { StreamView } from "../../../src/reading/stream/stream.ts";
import type { Unread } from "../../../src/unread/views/counts.ts";
import type { Site } from "../site.ts";
import { brand, htmlDocument } from "./document.ts";
import { type Html, noticeElement, PLATFORM_NAMES } from "./fragments.ts";
import { icon } from "./icons.ts";
import { type MenuPage, renderMenu } from "./menu.ts";

/** The data for the header and menu around every page of a signed-in person. */
export interface Layout {
  site: Site;
  access: ReaderAccess;
  tags: Tag[];
  unread: Unread;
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
      <a class="skip" href="#main">Skip to the content</a>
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

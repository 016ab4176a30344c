import { html } from "hono/html";
import { type Html, type Notice, noticeElement } from "../fragments.ts";
import { type Layout, renderLayout } from "../layout.ts";
import { standalonePage } from "../standalone.ts";

/** The account page, or a step that leads from it. Someone whom ALLOWED_SERVERS shuts out gets it without the menu. */
export function accountLayout(layout: Layout, title: string, content: Html): Html {
  const { site, access } = layout;
  const sheet = html`<div class="sheet account">${content}</div>`;
  if (access.admitted !== false) return renderLayout(layout, title, "account", sheet);
  const signOut = html`<form method="post" action="${site.base}/sign-out"><button>Sign out</button></form>`;
  return standalonePage(site, title, html`${sheet}${signOut}`);
}

/** `notice` says what came of the form that was just posted. */
export function accountPage(layout: Layout, sections: (Html | false)[], notice?: Notice): Html {
  return accountLayout(
    layout,
    "Account",
    html`${notice && html`<div role="status">${noticeElement(notice)}</div>`}${sections}`,
  );
}

export function accountSection(id: string, heading: string, content: Html): Html {
  return html`<section id="${id}" aria-labelledby="${id}-heading"><h2 id="${id}-heading">${heading}</h2>${content}</section>`;
}

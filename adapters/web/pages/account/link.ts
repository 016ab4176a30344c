import { html } from "hono/html";
import type { Account } from "../../../../src/chat/refs.ts";
import { CODE_MINUTES } from "../../../../src/profile/one-time-codes.ts";
import { command, type Html, noticeElement, PLATFORM_NAMES } from "../fragments.ts";
import type { Layout } from "../layout.ts";
import { accountLayout, accountSection } from "./page.ts";

export function chatSection({ site, access }: Layout): Html {
  const action = `${site.base}/account/link`;
  const forms = html`<p>Use one library here and in chat, and read the feeds of your channels.</p>
    <form class="ask" method="post" action="${action}">
      <label for="link-code">Type ${command(site, "feedkeep link")} in your chat, and enter its code</label>
      <input id="link-code" name="code" autocomplete="off" autocapitalize="characters" spellcheck="false" maxlength="40" required>
      <button name="do" value="enter">Link</button>
    </form>
    ${access.admitted && html`<form method="post" action="${action}"><button name="do" value="create">Get a code to type in chat instead</button></form>`}`;
  return accountSection("chat", "Link a chat account", forms);
}

export function linkCodePage(layout: Layout, code: string): Html {
  const { site } = layout;
  const warning = "Keep it to yourself: whoever enters it shares your library and your feeds, for good.";
  return accountLayout(
    layout,
    "Link a chat account",
    html`<p>Within ${CODE_MINUTES.link} minutes, type this in your chat. It works once.</p>
    <p class="code">${command(site, `feedkeep link code:${code}`)}</p>
    ${noticeElement({ text: warning })}
    <p><a href="${site.base}/account#chat">Back to your account</a></p>`,
  );
}

/** `accounts` are those of whoever made the code. */
export function confirmLinkPage(layout: Layout, code: string, accounts: Account[]): Html {
  const { base } = layout.site;
  const warning =
    "Go on only if you got this code yourself, just now. If someone sent it to you, they would get your library and could sign in as you. Linking can't be undone.";
  return accountLayout(
    layout,
    "Link a chat account",
    html`<p>Your saves, tags and feeds will be joined with those of:</p>
    ${accountRows(accounts)}
    ${noticeElement({ text: warning, problem: true })}
    <form class="choice" method="post" action="${base}/account/link">
      <input type="hidden" name="code" value="${code}">
      <button class="primary" name="do" value="confirm">It is mine: link it</button>
      <a href="${base}/account">Cancel</a>
    </form>`,
  );
}

function accountRows(accounts: Account[]): Html {
  const rows = accounts.map(
    ({ platform, server, id }) =>
      html`<li><div>${PLATFORM_NAMES[platform]}<small>Account ${id}${server && ` in the workspace ${server}`}</small></div></li>`,
  );
  return html`<ul class="rows">${rows}</ul>`;
}

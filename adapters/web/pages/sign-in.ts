import { html } from "hono/html";
import { SIGN_IN_DAYS } from "../../../src/profile/sign-ins.ts";
import type { Site } from "../site.ts";
import { command, type Html, type Notice, noticeElement } from "./fragments.ts";
import { providerLinks } from "./providers.ts";
import { standalonePage } from "./standalone.ts";

/** `address` is what was typed, and `next` the page to return to from a provider. */
export function signInPage(site: Site, notice?: Notice, { address = "", next = "/" } = {}): Html {
  const byMail = html`<form class="ask" method="post" action="${site.base}/sign-in">
    <label for="address">Or get the link by e-mail, if you have verified your address with Feedkeep</label>
    <input id="address" name="address" type="email" autocomplete="email" placeholder="you@example.com" required value="${address}">
    <button class="primary">Email me a link</button>
  </form>`;
  const inChat = html`<p>${site.providers.length > 0 ? "Or, if you use Feedkeep in a chat, type" : "In your chat, type"} ${command(site, "feedkeep reader")} and open the link that only you will see. There is no password.</p>`;
  return standalonePage(
    site,
    "Sign in",
    html`${noticeElement(notice)}
    ${providerLinks(site, next)}
    ${site.hasChat && inChat}
    ${site.sendsMail && byMail}
    <p class="hint"><a href="${site.base}/privacy">Privacy</a></p>`,
  );
}

/**
 * Signing in takes a button press, so that a link scanner's GET does not use up the link. `switching` is true when the
 * browser is signed in as someone else.
 */
export function confirmPage(site: Site, switching: boolean): Html {
  const text =
    "This browser is signed in with another account, and this link replaces it. Go on only if you asked for it.";
  return standalonePage(
    site,
    "Your reader is ready",
    html`${switching && noticeElement({ text, problem: true })}
    <p>This browser will stay signed in for ${SIGN_IN_DAYS} days, or until you sign out.</p>
    <form method="post"><button class="primary">Sign in</button></form>`,
  );
}

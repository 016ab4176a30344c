import { html } from "hono/html";
import type { Provider } from "../../../src/settings/providers.ts";
import type { Site } from "../site.ts";
import { type Html, noticeElement } from "./fragments.ts";
import { standalonePage } from "./standalone.ts";

/** `next` is the page to return to. */
export function providerLinks({ base, providers, signUpOpen }: Site, next: string): Html | false {
  const query = next === "/" ? "" : `?${new URLSearchParams({ next })}`;
  const links = providers.map(
    ({ id, name }) => html`<li><a href="${base}/auth/${id}${query}" rel="nofollow">Continue with ${name}</a></li>`,
  );
  const welcome =
    signUpOpen && html`<p>New here? Continue with an account that you have, and follow your first site.</p>`;
  return links.length > 0 && html`${welcome}<ul class="providers">${links}</ul>`;
}

/** Leads on to a provider after a form. Under `form-action 'self'`, Chromium would block a redirect. */
export function leavingPage(site: Site, { name }: Provider, url: string): Html {
  return standalonePage(
    site,
    `On to ${name}`,
    html`<ul class="providers"><li><a href="${url}">Continue with ${name}</a></li></ul>`,
    html`<meta http-equiv="refresh" content="0; url=${url}">`,
  );
}

/** For someone who is signed in, and comes back from a provider with nothing. */
export function notAttachedPage(site: Site, why: string): Html {
  const back = html`<p><a href="${site.base}/account">Go to your account</a>, or <a href="${site.base}/">to the reader</a></p>`;
  return standalonePage(site, "Nothing was changed", html`${noticeElement({ text: why, problem: true })}${back}`);
}

import { html } from "hono/html";
import type { MailSettings } from "../../../../src/people/mail-settings.ts";
import type { Site } from "../../site.ts";
import type { Html } from "../fragments.ts";
import { accountSection } from "./page.ts";

export interface EmailState extends MailSettings {
  /** The address that was sent a code which can still be entered. */
  pending: string | null;
  /** False for someone who may only remove their address. */
  mayChange: boolean;
}

export function emailSection({ base }: Site, { email, weeklyAt, pending, mayChange }: EmailState): Html | false {
  if (!email && !mayChange) return false;
  const action = `${base}/account/email`;
  const verified = html`<form method="post" action="${action}"><ul class="rows">
    <li>
      <div>${email}<small>Verified. Articles and sign-in links that you ask for go here.</small></div>
      <button name="do" value="remove">Remove address</button>
    </li>
    ${
      (mayChange || weeklyAt !== null) &&
      html`<li>
        <div>Weekly mail of your unread saves<small>${weeklyAt ? "On" : "Off"}</small></div>
        <button name="do" value="${weeklyAt ? "weekly-off" : "weekly-on"}">${weeklyAt ? "Stop" : "Start"} weekly mail</button>
      </li>`
    }
  </ul></form>`;
  const codeForm = html`<form class="ask" method="post" action="${action}">
    <label for="email-code">The code that was mailed to ${pending}</label>
    <input id="email-code" name="code" inputmode="numeric" autocomplete="one-time-code" maxlength="20" required>
    <button class="primary" name="do" value="verify">Verify</button>
  </form>`;
  const addressForm = html`<form class="ask" method="post" action="${action}">
    <label for="email-address">${email || pending ? "Another address" : "Your address"}, which gets a code</label>
    <input id="email-address" name="address" type="email" autocomplete="email" placeholder="you@example.com" maxlength="254" required>
    <button name="do" value="send">Send a code</button>
  </form>`;
  const purpose = html`<p>With a verified address, <strong>Email</strong> under an article sends it to you, and you can sign in by mail.</p>`;
  return accountSection(
    "email",
    "Email",
    html`${email ? verified : purpose}${mayChange && html`${pending && codeForm}${addressForm}`}`,
  );
}

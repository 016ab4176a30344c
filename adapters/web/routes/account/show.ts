import { html } from "hono/html";
import type { ContentfulStatusCode } from "hono/utils/http-status";
import type { Core } from "../../../../src/core.ts";
import { mailSettingsOf } from "../../../../src/people/mail-settings.ts";
import { pendingEmailOf } from "../../../../src/profile/email.ts";
import { listMethods } from "../../../../src/profile/providers/methods.ts";
import { dataSection } from "../../pages/account/data.ts";
import { emailSection } from "../../pages/account/email.ts";
import { chatSection } from "../../pages/account/link.ts";
import { accountPage } from "../../pages/account/page.ts";
import { signInMethodsSection } from "../../pages/account/sign-in-methods.ts";
import type { Notice } from "../../pages/fragments.ts";
import { SHUT_OUT } from "../../pages/standalone.ts";
import type { Session } from "../../session.ts";
import type { RequestContext } from "../../site.ts";

/** Answers with the account page, with `notice` at its top. Call it behind `signedIn` or `identified`. */
export type ShowAccount = (c: RequestContext, notice?: Notice, status?: ContentfulStatusCode) => Promise<Response>;

export function createShowAccount(core: Core, { site, loadLayout }: Session): ShowAccount {
  const { db } = core.store;
  return async (c, notice, status = 200) => {
    const layout = await loadLayout(c);
    const { personId, admitted } = layout.access;
    const sections = [
      admitted === false && html`<p class="notice problem">${SHUT_OUT}</p>`,
      signInMethodsSection(site, await listMethods(db, core, personId)),
      site.hasChat && chatSection(layout),
      emailSection(site, {
        ...(await mailSettingsOf(db, personId)),
        pending: await pendingEmailOf(db, personId, Date.now()),
        mayChange: site.sendsMail && admitted !== false,
      }),
      dataSection(site),
    ];
    return c.html(accountPage(layout, sections, notice), status);
  };
}

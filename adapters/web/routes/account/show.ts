import type { ContentfulStatusCode } from "hono/utils/http-status";
import type { Core } from "../../../../src/core.ts";
import { accountPage } from "../../pages/account/page.ts";
import type { Notice } from "../../pages/fragments.ts";
import type { Session } from "../../session.ts";
import type { RequestContext } from "../../site.ts";

/** Answers with the account page, with `notice` at its top. Call it behind `signedIn` or `identified`. */
export type ShowAccount = (c: RequestContext, notice?: Notice, status?: ContentfulStatusCode) => Promise<Response>;

export function createShowAccount(_core: Core, { loadLayout }: Session): ShowAccount {
  return async (c, notice, status = 200) => {
    const layout = await loadLayout(c);
    const sections = [
      // Each is made with `accountSection`.
      false as const,
    ];
    return c.html(accountPage(layout, sections, notice), status);
  };
}

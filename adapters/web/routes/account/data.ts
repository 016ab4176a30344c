import { Hono } from "hono";
import type { Core } from "../../../../src/core.ts";
import { consumeDownloadLimit } from "../../../../src/library/export.ts";
import { countSaves } from "../../../../src/library/search/find.ts";
import { chatAccountsOf } from "../../../../src/people/people.ts";
import { exportPerson } from "../../../../src/profile/export.ts";
import { erasePerson } from "../../../../src/profile/forget.ts";
import { deleteTokenCookie } from "../../cookie.ts";
import { field } from "../../input.ts";
import { confirmErasePage, erasedPage } from "../../pages/account/data.ts";
import { waitNotice } from "../../pages/fragments.ts";
import type { Session } from "../../session.ts";
import type { Env } from "../../site.ts";
import type { ShowAccount } from "./show.ts";

/** Downloading and erasing, which are open also to someone whom ALLOWED_SERVERS shuts out. */
export function dataRoutes({ store }: Core, { site, identified, loadLayout }: Session, show: ShowAccount): Hono<Env> {
  const routes = new Hono<Env>();

  routes.get("/account/download", identified, async (c) => {
    const { personId } = c.var.access;
    const slot = await consumeDownloadLimit(store, personId, Date.now());
    if (!slot.granted) return show(c, waitNotice("That is a lot of downloads.", slot.retryAt), 429);
    return c.body(streamOf(exportPerson(store.db, personId)), 200, {
      "Content-Type": "application/json; charset=utf-8",
      "Content-Disposition": 'attachment; filename="feedkeep-account.json"',
    });
  });

  routes.get("/account/erase", identified, async (c) => {
    const { personId } = c.var.access;
    const [saves, accounts] = [await countSaves(store.db, personId), await chatAccountsOf(store.db, personId)];
    return c.html(confirmErasePage(await loadLayout(c), saves, accounts.length));
  });

  routes.post("/account/erase", identified, async (c) => {
    if (field(c, "confirm") !== "yes") return c.redirect(`${site.base}/account/erase`, 303);
    await erasePerson(store, c.var.access.personId, Date.now());
    deleteTokenCookie(c, site);
    return c.html(erasedPage(site));
  });

  return routes;
}

/** Takes the next piece only when the client has read the last, so that a slow download holds little memory. */
function streamOf(pieces: AsyncGenerator<string>): ReadableStream<Uint8Array> {
  return new ReadableStream({
    async pull(controller) {
      const { done, value } = await pieces.next();
      if (done) controller.close();
      else controller.enqueue(Buffer.from(value));
    },
  });
}

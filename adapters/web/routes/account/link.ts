import { Hono } from "hono";
import type { Core } from "../../../../src/core.ts";
import { createLinkCode, redeemLinkCode } from "../../../../src/profile/link.ts";
import { field } from "../../input.ts";
import { confirmLinkPage, linkCodePage } from "../../pages/account/link.ts";
import { waitNotice } from "../../pages/fragments.ts";
import { shutOutPage } from "../../pages/standalone.ts";
import type { Session } from "../../session.ts";
import type { Env } from "../../site.ts";
import type { ShowAccount } from "./show.ts";

const REFUSALS = {
  wrong: "That code is wrong, used or expired. Get a new one in your chat.",
  own: "That code is for the library that you already use here. Enter it with the account that you want to link.",
  taken:
    "Nothing was linked: a library has at most one Discord account, and one in each Slack workspace. Enter only a code that you got yourself.",
  "no-chat":
    "Nothing was linked: that code does not come from a chat account. Enter only a code that you got yourself, in your chat.",
};

export function linkRoutes({ store }: Core, session: Session, show: ShowAccount): Hono<Env> {
  const { site, identified, loadAccess, loadLayout } = session;
  return new Hono<Env>().post("/account/link", identified, async (c) => {
    const [{ personId, admitted }, action, code] = [c.var.access, field(c, "do"), field(c, "code")];
    // Someone who is shut out may enter a code, which only an admitted person can have made. They get none to hand to
    // a member, since that would lead round ALLOWED_SERVERS.
    if (action === "create") {
      if (!admitted) return c.html(shutOutPage(site), 403);
      return c.html(linkCodePage(await loadLayout(c), await createLinkCode(store, personId, Date.now())));
    }
    const result = await redeemLinkCode(store, { personId }, code, Date.now(), action === "confirm");
    switch (result.kind) {
      case "unconfirmed":
        return c.html(confirmLinkPage(await loadLayout(c), code, result.accounts));
      case "wait":
        return show(c, waitNotice("That was too many tries.", result.until), 429);
      case "linked":
        c.set("access", await loadAccess(result.personId, Date.now()));
        return show(c, { text: "Linked. Your accounts now share one library." });
      default:
        return show(c, { text: REFUSALS[result.kind], problem: true }, 422);
    }
  });
}

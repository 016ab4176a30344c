import { Hono } from "hono";
import type { Core } from "../../../../src/core.ts";
import { mailSettingsOf } from "../../../../src/people/mail-settings.ts";
import { parseEmail, removeEmail, sendEmailCode, verifyEmail } from "../../../../src/profile/email.ts";
import { CODE_MINUTES } from "../../../../src/profile/one-time-codes.ts";
import { setWeeklyMail } from "../../../../src/profile/weekly-mail-job.ts";
import { pluralize } from "../../../../src/text/plural.ts";
import { truncate } from "../../../../src/text/truncate.ts";
import { field } from "../../input.ts";
import { waitNotice } from "../../pages/fragments.ts";
import { shutOutPage } from "../../pages/standalone.ts";
import type { Session } from "../../session.ts";
import type { Env, RequestContext } from "../../site.ts";
import type { ShowAccount } from "./show.ts";

export function emailRoutes({ store }: Core, { site, identified }: Session, show: ShowAccount): Hono<Env> {
  async function sendCode(c: RequestContext): Promise<Response> {
    const [{ personId, account }, typed] = [c.var.access, field(c, "address")];
    const address = parseEmail(typed);
    if (!address) {
      return show(
        c,
        { text: `“${truncate(typed, 80)}” is not one e-mail address. Check it for a slip.`, problem: true },
        422,
      );
    }
    if ((await mailSettingsOf(store.db, personId)).email === address)
      return show(c, { text: "That address is verified already." });
    const result = await sendEmailCode(store, personId, account, address, Date.now());
    if (result.kind === "wait") {
      return show(
        c,
        waitNotice("Several codes were asked for lately; the newest works until it expires.", result.until),
        429,
      );
    }
    return show(c, {
      text: `A six-digit code is on its way to ${address}. Enter it below within ${CODE_MINUTES.email} minutes. If you don't see it, look in your spam folder.`,
    });
  }

  async function verify(c: RequestContext): Promise<Response> {
    const result = await verifyEmail(store, c.var.access.personId, field(c, "code"), Date.now());
    if (result.kind === "verified") return show(c, { text: "Your address is verified." });
    const refuse = (text: string): Promise<Response> => show(c, { text, problem: true }, 422);
    if (result.kind === "none") return refuse("That code has expired or is used up. Ask for a new one.");
    if (result.triesLeft === 0) return refuse("That is not the code, and it was the last try. Ask for a new one.");
    return refuse(`That is not the code. You have ${pluralize(result.triesLeft, "try", "tries")} left.`);
  }

  return new Hono<Env>().post("/account/email", identified, async (c) => {
    const [{ personId, admitted }, action] = [c.var.access, field(c, "do")];
    // Anyone may stop their mail, even when they are shut out or SMTP_URL is no longer set.
    if (action === "remove") {
      await removeEmail(store, personId);
      return show(c, { text: "Your address is removed, and no more mail goes to it." });
    }
    if (action === "weekly-off") {
      await setWeeklyMail(store, personId, false, Date.now());
      return show(c, { text: "The weekly mail is stopped." });
    }
    if (admitted === false) return c.html(shutOutPage(site), 403);
    if (!site.sendsMail) return c.notFound();
    if (action === "weekly-on") {
      await setWeeklyMail(store, personId, true, Date.now());
      return c.redirect(`${site.base}/account#email`, 303);
    }
    return action === "verify" ? verify(c) : sendCode(c);
  });
}

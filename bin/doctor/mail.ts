import { allowsClearTextPassword, CLEAR_TEXT, CLEAR_TEXT_REMEDY } from "../../adapters/mail/server-settings.ts";
import type { Settings } from "../../src/settings/settings.ts";
import { type Finding, ok, problem, warning } from "./finding.ts";

const UNSEEN =
  "Some servers, such as Amazon's and Microsoft's, judge the sender only once they have a whole mail. To be sure, type /feedkeep email with your address.";

export async function checkMail({
  SMTP_URL: url,
  MAIL_FROM: from,
  PUBLIC_URL: publicUrl,
}: Settings): Promise<Finding[]> {
  if (!url || !from) return [];
  const { host } = new URL(url);
  const check = await (await import("../../adapters/mail/check.ts")).checkMailServer({ url, from, publicUrl });
  const clearText = allowsClearTextPassword(url) ? [warning(CLEAR_TEXT, CLEAR_TEXT_REMEDY)] : [];
  if (check.kind === "ok") {
    const rest =
      check.checked === "envelope"
        ? ", and has nothing against MAIL_FROM"
        : "; MAIL_FROM is not checked through a proxy";
    return [ok(`${host} lets Feedkeep in${rest}. No mail was sent.`, UNSEEN), ...clearText];
  }
  const finding = check.remedy
    ? problem(`Cannot send through ${host}: ${check.reason}`, check.remedy)
    : warning(`${host} takes no mail for now: ${check.reason}`, "Run this again in a few minutes.");
  return [finding, ...clearText];
}

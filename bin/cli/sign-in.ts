import { TERMINAL_ACCOUNT } from "../../src/chat/refs.ts";
import { INVITATION_HOURS, invite, invitedAccount } from "../../src/profile/invitations.ts";
import { openStore } from "../../src/store/open.ts";
import type { Environment } from "../environment.ts";

/** Prints the link alone on standard output, so that a script can pass it on. Without a name it is the operator's. */
export async function printSignInLink({ settings, log }: Environment, name: string | undefined): Promise<void> {
  if (!settings.PUBLIC_URL) throw new Error("Set PUBLIC_URL first: it is the address that the link leads to.");
  if (settings.ALLOWED_SERVERS) {
    throw new Error("ALLOWED_SERVERS admits only members of those servers. They get a link with /feedkeep reader.");
  }
  const account = name === undefined ? TERMINAL_ACCOUNT : invitedAccount(name);
  if (!account) throw new Error("NAME must be 1 to 80 letters, digits, spaces or . @ _ + ' - such as ada.");
  const store = await openStore(settings.DATABASE_URL, log);
  const { url, isNew } = await invite(store, account, settings.PUBLIC_URL, Date.now()).finally(() => store.close());
  const library =
    name === undefined
      ? "your own library"
      : isNew
        ? `a new library for ${account.id}`
        : `the library that ${account.id} already has`;
  console.log(url);
  console.error(`This link opens ${library}. It works once, for ${INVITATION_HOURS} hours, for whoever has it.`);
  console.error("A way to sign in next time can be added on the Account page.");
}

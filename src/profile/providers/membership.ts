import type { Account } from "../../chat/refs.ts";
import { PLATFORM_TRAITS } from "../../chat/traits.ts";
import type { Core } from "../../core.ts";
import { findPerson } from "../../people/people.ts";
import { candidateServers } from "../../people/servers.ts";
import { SECOND } from "../../time.ts";

const TIMEOUT_MS = 5 * SECOND;

export type MembershipServices = Pick<Core, "store" | "platforms" | "settings">;

/** Whether a chat account is in a server that the bot serves. Null when the platform could not be asked. */
export async function isServedMember(
  { store: { db }, platforms, settings }: MembershipServices,
  account: Account,
): Promise<boolean | null> {
  const directory = platforms.get(account.platform)?.directory(account);
  if (!directory) return false;
  if (PLATFORM_TRAITS[account.platform].operatorOnly) return true;
  const servers = await candidateServers(db, await findPerson(db, account), account, settings);
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise<null>((resolve) => {
    timer = setTimeout(resolve, TIMEOUT_MS, null);
  });
  const answers = await Promise.all(
    servers.map((server) => Promise.race([directory.isMember(server).catch(() => null), timeout])),
  );
  clearTimeout(timer);
  return answers.includes(true) || (answers.includes(null) ? null : false);
}

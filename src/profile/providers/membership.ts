import type { Account } from "../../chat/refs.ts";
import { PLATFORM_TRAITS } from "../../chat/traits.ts";
import type { Core } from "../../core.ts";
import { findPerson } from "../../people/people.ts";
import { anyOf, candidateServers, recordServer, servedAmong } from "../../people/servers.ts";
import type { Db } from "../../store/tables.ts";
import { SECOND, withTimeout } from "../../time.ts";
import type { Credential } from "./provider-accounts.ts";

const TIMEOUT_MS = 5 * SECOND;

export type MembershipServices = Pick<Core, "store" | "platforms" | "settings">;

/**
 * Whether a chat account is in a server that the bot serves. Null when the platform could not be asked. `listed` are
 * the servers that a sign-in named, about which the bot asks too.
 */
export async function isServedMember(
  { store: { db }, platforms, settings }: MembershipServices,
  account: Account,
  listed: string[] = [],
): Promise<boolean | null> {
  const directory = platforms.get(account.platform)?.directory(account);
  if (!directory) return false;
  if (PLATFORM_TRAITS[account.platform].operatorOnly) return true;
  const servers = new Set([
    ...(await servedAmong(db, account.platform, listed, settings)),
    ...(await candidateServers(db, await findPerson(db, account), account, settings)),
  ]);
  const answers = await withTimeout(TIMEOUT_MS, (timeout) =>
    Promise.all([...servers].map((server) => Promise.race([directory.isMember(server).catch(() => null), timeout]))),
  );
  return anyOf(answers);
}

/** Keeps those of a credential's servers that the bot serves, so that the reader looks for channels in them. */
export async function recordListedServers(
  db: Db,
  settings: MembershipServices["settings"],
  personId: number,
  credential: Credential,
): Promise<void> {
  if (credential.kind !== "chat") return;
  const { platform } = credential.account;
  for (const server of await servedAmong(db, platform, credential.servers ?? [], settings)) {
    await recordServer(db, personId, { platform, server });
  }
}

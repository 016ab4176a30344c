// A sign-in method is a way into a person's library: a chat account, or an account at a provider.
import { accountKey } from "../../chat/refs.ts";
import { accountsOf, addAccount, removeAccount, withPersonLock } from "../../people/people.ts";
import { configuredProviders } from "../../settings/providers.ts";
import type { Db } from "../../store/tables.ts";
import { consumeRateLimit } from "../../store/waits.ts";
import { hashOf } from "../../text/hash.ts";
import { DAY } from "../../time.ts";
import { isInvited } from "../invitations.ts";
import { findTokenOwner } from "../sign-ins.ts";
import { isServedMember, type MembershipServices, recordListedServers } from "./membership.ts";
import {
  addProviderAccount,
  type Credential,
  deleteProviderAccount,
  findOwner,
  providerAccountsOf,
} from "./provider-accounts.ts";

export const MAX_METHODS = 20;
/** How often one chat account may be removed from a library while sign-up is closed. */
const REMOVALS = 2;
const REMOVALS_PERIOD_MS = 60 * DAY;

export type SignInMethod = Credential & {
  /** Names it in a form. */
  key: string;
  /** False when its provider or platform is no longer set up. */
  usable: boolean;
};

export async function listMethods(
  db: Db,
  { settings, platforms }: Omit<MembershipServices, "store">,
  personId: number,
): Promise<SignInMethod[]> {
  const issuers = configuredProviders(settings).map(({ issuer }) => issuer);
  const accounts = (await accountsOf(db, personId)).map(
    (account): SignInMethod => ({
      kind: "chat",
      account,
      key: hashOf(accountKey(account)),
      usable: isInvited(account) || platforms.has(account.platform),
    }),
  );
  const providerAccounts = (await providerAccountsOf(db, personId)).map(
    (providerAccount): SignInMethod => ({
      kind: "provider",
      providerAccount,
      key: hashOf(`${providerAccount.issuer} ${providerAccount.subject}`),
      usable: issuers.includes(providerAccount.issuer),
    }),
  );
  return [...accounts, ...providerAccounts];
}

/** `taken`: another person has it. `second-account`: this person has another account on Discord, or in that workspace. */
export type AttachResult = "attached" | "signed-out" | "taken" | "second-account" | "too-many";

/** Adds a method for whoever has the session. It must still be valid, so that signing out ends a pending attach. */
export async function attachMethod(
  { store, settings }: Omit<MembershipServices, "platforms">,
  session: string,
  credential: Credential,
  now: number,
): Promise<AttachResult> {
  const personId = await findTokenOwner(store.db, "browser", session, now);
  if (!personId) return "signed-out";
  return withPersonLock(store, personId, async (db) => {
    if ((await findTokenOwner(db, "browser", session, now)) !== personId) return "signed-out";
    const resultFor = async (owner: number): Promise<AttachResult> => {
      if (owner !== personId) return "taken";
      await recordListedServers(db, settings, personId, credential);
      return "attached";
    };
    const owner = await findOwner(db, credential);
    if (owner) return resultFor(owner);
    const accounts = await accountsOf(db, personId);
    if (accounts.length + (await providerAccountsOf(db, personId)).length >= MAX_METHODS) return "too-many";
    if (credential.kind === "provider")
      return resultFor(await addProviderAccount(db, personId, credential.providerAccount, now));
    const { account } = credential;
    if (accounts.some(({ platform, server }) => platform === account.platform && server === account.server)) {
      return "second-account";
    }
    return resultFor(await addAccount(db, personId, account));
  });
}

/** `last-membership`: under ALLOWED_SERVERS, no other chat account of theirs is known to admit them. */
export type RemoveResult =
  | { kind: "removed"; method: SignInMethod }
  | { kind: "wait"; until: number }
  | { kind: "gone" | "last" | "last-membership" };

/** Removes a method, unless that would lock the person out of their library. */
export async function removeMethod(
  services: MembershipServices,
  personId: number,
  key: string,
  now: number,
): Promise<RemoveResult> {
  const { store, settings } = services;
  // The platforms are asked before the transaction, which must not wait for the network.
  const accounts = settings.ALLOWED_SERVERS ? await accountsOf(store.db, personId) : [];
  const memberships = new Map(
    await Promise.all(accounts.map(async (each) => [accountKey(each), await isServedMember(services, each)] as const)),
  );
  const admits = (method: SignInMethod): boolean | null =>
    Boolean(settings.ALLOWED_SERVERS) &&
    method.kind === "chat" &&
    (memberships.get(accountKey(method.account)) ?? null);

  return withPersonLock(store, personId, async (db) => {
    const methods = await listMethods(db, services, personId);
    const method = methods.find((each) => each.key === key);
    if (!method) return { kind: "gone" };
    if (isLastMethod(method, methods)) return { kind: "last" };
    if (admits(method) !== false && !methods.some((other) => other !== method && admits(other))) {
      return { kind: "last-membership" };
    }
    // A removed chat account gets a new library, so its owner could hand one after another to strangers. Under
    // ALLOWED_SERVERS those would not be admitted.
    if (method.kind === "chat" && settings.SIGN_UP === "closed" && !settings.ALLOWED_SERVERS) {
      const slot = await consumeRateLimit(db, `remove-account:${method.key}`, REMOVALS, REMOVALS_PERIOD_MS, now);
      if (!slot.granted) return { kind: "wait", until: slot.retryAt };
    }
    if (method.kind === "chat") await removeAccount(db, personId, method.account);
    else await deleteProviderAccount(db, method.providerAccount);
    return { kind: "removed", method };
  });
}

/** Whether none of the other methods works. */
export function isLastMethod(method: SignInMethod, methods: SignInMethod[]): boolean {
  return !methods.some((other) => other !== method && other.usable);
}

import { isSignUpOpen } from "../../settings/providers.ts";
import type { Db } from "../../store/tables.ts";
import { consumeRateLimits } from "../../store/waits.ts";
import { hashOf } from "../../text/hash.ts";
import { HOUR } from "../../time.ts";
import { startSession } from "../sign-ins.ts";
import { isServedMember, type MembershipServices, recordListedServers } from "./membership.ts";
import { type Credential, createOwner, findOwner } from "./provider-accounts.ts";

export const SIGN_UPS_PER_VISITOR_AND_HOUR = 10;
export const SIGN_UPS_PER_HOUR = 100;

export interface Arrival {
  credential: Credential;
  /** The network address, for the rate limit. */
  visitor: string;
  /** The session that the browser had before, which ends. */
  formerSession?: string;
}

export type ProviderSignIn =
  /** `signedUp` is true for a newcomer who is in none of the bot's servers. */
  | { kind: "signed-in"; session: string; signedUp: boolean }
  | { kind: "closed" }
  | { kind: "membership-unknown" }
  | { kind: "wait"; until: number };

/**
 * Starts a session for whoever a provider has vouched for. Someone new gets a library if they are in one of the bot's
 * servers, where any command would give them one, or if sign-up is open. Nothing is stored about anyone else.
 */
export async function signInOrSignUp(
  services: MembershipServices,
  { credential, visitor, formerSession }: Arrival,
  now: number,
): Promise<ProviderSignIn> {
  const { store, settings } = services;
  const mustAsk = credential.kind === "chat" && !(await findOwner(store.db, credential));
  const isMember = mustAsk && (await isServedMember(services, credential.account, credential.servers));
  return store.write(async (db) => {
    const known = await findOwner(db, credential);
    const isStranger = !known && !isMember;
    if (isStranger) {
      if (!isSignUpOpen(settings)) return { kind: isMember === null ? "membership-unknown" : "closed" };
      const until = await consumeSignUpLimits(db, visitor, now);
      if (until) return { kind: "wait", until };
    }
    const personId = known ?? (await createOwner(db, credential, now));
    await recordListedServers(db, settings, personId, credential);
    return { kind: "signed-in", session: await startSession(db, personId, now, formerSession), signedUp: isStranger };
  });
}

/** The time to wait for, if any. The visitor's limit comes first, so that one visitor cannot use up everyone's. */
function consumeSignUpLimits(db: Db, visitor: string, now: number): Promise<number | null> {
  return consumeRateLimits(
    db,
    [
      [`sign-up-from:${hashOf(visitor)}`, SIGN_UPS_PER_VISITOR_AND_HOUR, HOUR],
      ["sign-ups", SIGN_UPS_PER_HOUR, HOUR],
    ],
    now,
  );
}

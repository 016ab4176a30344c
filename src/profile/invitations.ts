import type { Account } from "../chat/refs.ts";
import { ensurePerson, findPerson } from "../people/people.ts";
import type { Store } from "../store/store.ts";
import { HOUR } from "../time.ts";
import { createSignInLink } from "./sign-ins.ts";

/** Longer than a link from chat lasts, because the operator has to pass this one on. */
export const INVITATION_HOURS = 24;

/** The stored account of someone whom the operator lets in by name. Null for a name that cannot be one. */
export function invitedAccount(typed: string): Account | null {
  const id = typed.trim().toLowerCase().normalize();
  // The server keeps a name that is a number apart from `ownChannel`, in the keys of rate limits.
  return /^[\p{L}\p{M}\p{N} .@_+'-]{1,80}$/u.test(id) ? { platform: "web", server: "invited", id } : null;
}

/** Whether `feedkeep sign-in` prints links for the account: one that the operator named, or their own. */
export function isInvited({ platform }: Account): boolean {
  return platform === "web" || platform === "terminal";
}

/** A sign-in link for the person behind an account, who is created if need be, whatever SIGN_UP says. */
export function invite(
  store: Store,
  account: Account,
  publicUrl: string,
  now: number,
): Promise<{ url: string; isNew: boolean }> {
  return store.write(async (db) => {
    const known = await findPerson(db, account);
    const personId = await ensurePerson(db, account, now);
    return {
      url: await createSignInLink(db, personId, publicUrl, now, INVITATION_HOURS * HOUR),
      isNew: known !== personId,
    };
  });
}

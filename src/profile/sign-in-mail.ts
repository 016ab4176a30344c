import { queueMail } from "../mail/queue.ts";
import type { Store } from "../store/store.ts";
import { consumeRateLimits } from "../store/waits.ts";
import { escapeMarkup } from "../text/characters.ts";
import { hashOf } from "../text/hash.ts";
import { HOUR, MINUTE } from "../time.ts";
import { createSignInLink, LINK_MINUTES } from "./sign-ins.ts";

const REQUESTS_PER_VISITOR_AND_HOUR = 10;
const LINKS_PER_ADDRESS_AND_HOUR = 3;

export interface LinkRequest {
  address: string;
  /** The network address of whoever asks, for the rate limit. */
  visitor: string;
  publicUrl: string;
}

/** Mails a link to whoever has verified the address. The result is the same whether or not anyone has. */
export function mailSignInLink(
  store: Store,
  { address, visitor, publicUrl }: LinkRequest,
  now: number,
): Promise<{ kind: "asked" } | { kind: "wait"; until: number }> {
  return store.write(async (db) => {
    const retryAt = await consumeRateLimits(
      db,
      [
        [`sign-in-from:${hashOf(visitor)}`, REQUESTS_PER_VISITOR_AND_HOUR, HOUR],
        [`sign-in-to:${hashOf(address)}`, LINKS_PER_ADDRESS_AND_HOUR, HOUR],
      ],
      now,
    );
    if (retryAt) return { kind: "wait", until: retryAt };
    // Accounts that were never linked can have verified the same address. Each has a library, and gets a link.
    for (const { id } of await db.selectFrom("people").select("id").where("email", "=", address).execute()) {
      const url = await createSignInLink(db, id, publicUrl, now);
      const note = `The link works once, for ${LINK_MINUTES} minutes. If you did not ask for it, ignore this mail.`;
      const content = {
        subject: "Sign in to Feedkeep",
        text: `Open your reader:\n${url}\n\n${note}\n`,
        html: `<p><a href="${escapeMarkup(url)}">Open your reader</a></p><p>${note}</p>`,
      };
      await queueMail(db, id, { kind: "written", until: now + LINK_MINUTES * MINUTE, ...content }, "sign-in", now);
    }
    return { kind: "asked" };
  });
}

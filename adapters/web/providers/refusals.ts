import type { ContentfulStatusCode } from "hono/utils/http-status";
import { type AttachResult, MAX_METHODS } from "../../../src/profile/providers/methods.ts";
import type { ProviderSignIn } from "../../../src/profile/providers/sign-up.ts";
import type { Provider } from "../../../src/settings/providers.ts";
import { formatDuration } from "../pages/fragments.ts";
import { ATTEMPT_MINUTES } from "./attempt.ts";

export type Refusal =
  | Exclude<ProviderSignIn, { kind: "signed-in" }>
  | { kind: Exclude<AttachResult, "attached"> | "wrong-state" | "declined" | "down" | "invalid" | "too-fast" };

/** The status and the sentences for a trip to a provider that came to nothing. */
export function explain(refusal: Refusal, { name, issuer }: Provider): [ContentfulStatusCode, string] {
  switch (refusal.kind) {
    case "wrong-state":
      return [
        400,
        `That answer from ${name} has been used, is more than ${ATTEMPT_MINUTES} minutes old, or was not asked for in this browser. Start again, with cookies allowed.`,
      ];
    case "declined":
      return [200, `You did not give your consent at ${name}. You can try again at any time.`];
    case "down":
      return [503, `${name} cannot be reached just now. Try again in a few minutes, or use another way to sign in.`];
    case "invalid":
      return [400, `${name} did not confirm who you are. Try again; if it goes on, the bot's log has the cause.`];
    case "too-fast":
      return [429, "There were too many tries from your network. Try again in a minute."];
    case "closed":
      return [
        403,
        issuer
          ? `This reader is not open to newcomers, and that ${name} account is attached to no library here. If you have one, sign in another way, and attach ${name} on the Account page.`
          : `This reader is not open to newcomers, and that ${name} account was not found among the members that the bot serves. If you are one, ask for a link in the chat.`,
      ];
    case "membership-unknown":
      return [503, `${name} could not be asked whether you are a member here. Try again in a minute.`];
    case "wait":
      return [429, `Many people have signed up lately. Try again in ${formatDuration(refusal.until - Date.now())}.`];
    case "signed-out":
      return [403, `You were signed out meanwhile, so ${name} was not attached. Sign in and try again.`];
    case "taken":
      return [
        409,
        issuer
          ? `That ${name} account opens another library here, so it was not attached. Sign in with it, and remove it there or erase that library.`
          : `That ${name} account has a library of its own here, so it was not attached. To join the two libraries, use a link code from the Account page.`,
      ];
    case "second-account":
      return [409, `You have another ${name} account attached in its place. Remove that one first.`];
    case "too-many":
      return [409, `You have ${MAX_METHODS} ways to sign in, which is the limit. Remove one first.`];
  }
}

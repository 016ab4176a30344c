import { cleanToken } from "../../src/settings/values.ts";
import type { Variables } from "../invocation.ts";
import type { Changes } from "./env-file.ts";
import type { Prompter } from "./prompter.ts";

export interface Session {
  ask: Prompter;
  /** The environment and `.env` as they were when the set-up began. */
  variables: Variables;
  /** Writes to `.env` at once, so that leaving early loses nothing. */
  save(changes: Changes): void;
}

type CheckResult = { kind: "ok" } | { kind: "bad" | "unreachable"; reason: string };

export interface AcceptedToken<V> {
  token: string;
  /** Null when the token was kept although the platform could not be asked. */
  result: Extract<V, { kind: "ok" }> | null;
}

/** Asks until a token is accepted. Null when the person skips it. */
export async function askToken<V extends CheckResult>(
  ask: Prompter,
  question: string,
  check: (token: string) => Promise<V>,
): Promise<AcceptedToken<V> | null> {
  for (let token = ""; ; ) {
    token ||= cleanToken(await ask.secret(question));
    if (!token) {
      // Not a yes-or-no question, which a token pasted at it would answer with its first y or n.
      const next = await ask.choose("Nothing was pasted.", { paste: "Try again", skip: "Skip this for now" });
      if (next === "paste") continue;
      return null;
    }
    const result: CheckResult = await ask.during("Checking the token", check(token));
    if (result.kind === "ok") return { token, result: result as Extract<V, { kind: "ok" }> };
    ask.say("warn", result.reason);
    const next =
      result.kind === "bad"
        ? "paste"
        : await ask.choose("What now?", { retry: "Check it again", keep: "Save it unchecked", paste: "Paste another" });
    if (next === "keep") return { token, result: null };
    if (next === "paste") token = "";
  }
}

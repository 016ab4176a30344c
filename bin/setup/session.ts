import { cleanToken } from "../../src/settings/values.ts";
import type { Variables } from "../invocation.ts";
import type { Changes } from "./env-file.ts";
import type { Prompter } from "./prompter.ts";

export interface Session {
  ask: Prompter;
  /** As they stood when the set-up began. */
  variables: Variables;
  /** Writes at once, so that leaving early loses nothing. */
  save(changes: Changes): void;
}

type Verdict = { kind: "ok" } | { kind: "bad" | "unreachable"; reason: string };

export interface Accepted<V> {
  token: string;
  /** Null when the token was kept although the platform could not be asked. */
  verdict: Extract<V, { kind: "ok" }> | null;
}

/** Asks until a token is accepted. Null when the person skips it. */
export async function askToken<V extends Verdict>(
  ask: Prompter,
  question: string,
  check: (token: string) => Promise<V>,
): Promise<Accepted<V> | null> {
  for (let token = ""; ; ) {
    token ||= cleanToken(await ask.secret(question));
    if (!token) {
      if (await ask.confirm("Nothing was pasted. Try again?")) continue;
      return null;
    }
    const verdict: Verdict = await ask.during("Checking the token", check(token));
    if (verdict.kind === "ok") return { token, verdict: verdict as Extract<V, { kind: "ok" }> };
    ask.say("warn", verdict.reason);
    const next =
      verdict.kind === "bad"
        ? "paste"
        : await ask.choose("What now?", { retry: "Check it again", keep: "Save it unchecked", paste: "Paste another" });
    if (next === "keep") return { token, verdict: null };
    if (next === "paste") token = "";
  }
}

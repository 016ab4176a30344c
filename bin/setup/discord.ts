import {
  checkDiscordToken,
  inviteLink,
  PORTAL,
  PUBLIC_BOT,
  PUBLIC_BOT_REMEDY,
  type TokenCheck,
} from "../../adapters/discord/setup.ts";
import { readSettings } from "../../src/settings/settings.ts";
import { cleanToken } from "../../src/settings/values.ts";
import { invocation } from "../invocation.ts";
import { askToken, type Session } from "./session.ts";

type CheckResult = Exclude<TokenCheck, { kind: "bad-token" }> | { kind: "bad"; reason: string };

const REMEDY = "On the Bot page, press Reset Token and copy the new one.";

/** What people copy in place of the token. None of it is sent to Discord. */
const LOOKALIKES: [RegExp, string][] = [
  [/^(xox[a-z]|xapp)[-.]/, "That is a Slack token."],
  [/^\d+$/, "That is the Application ID."],
  [/^[\da-f]{64}$/, "That is the Public Key."],
  [/^[\w-]{32}$/, "That looks like the Client Secret."],
  [/[^\w.-]/, "That has characters that no token has."],
];

/** Returns whether DISCORD_TOKEN is now set. */
export async function setUpDiscord(session: Session): Promise<boolean> {
  const { ask, variables, save } = session;
  const apiUrl = readSettings({ DISCORD_API_URL: variables.DISCORD_API_URL }).DISCORD_API_URL;
  const check = (token: string): Promise<CheckResult> => checkToken(token, apiUrl);

  const saved = cleanToken(variables.DISCORD_TOKEN ?? "");
  const savedResult = saved ? await ask.during("Checking the saved token", check(saved)) : null;
  if (
    savedResult?.kind === "ok" &&
    (await ask.confirm(`Discord is set up, as the bot ${savedResult.botName}. Keep that?`))
  ) {
    showInvite(session, savedResult);
    return true;
  }
  if (savedResult && savedResult.kind !== "ok")
    ask.say("warn", `The saved DISCORD_TOKEN did not pass. ${savedResult.reason}`);

  ask.say(
    "step",
    "Make a Discord bot",
    `1. Open ${PORTAL}`,
    "2. Press New Application, give it a name, and press Create.",
    "3. Choose Bot on the left, press Reset Token, and copy the token. Leave the Privileged Gateway Intents off.",
  );
  const accepted = await askToken(ask, "Paste the bot's token", check);
  if (!accepted) return false;
  save({ DISCORD_TOKEN: accepted.token });
  if (accepted.result) {
    ask.say("success", `Discord knows this token as the bot ${accepted.result.botName}. Saved.`);
    showInvite(session, accepted.result);
    await ask.choose("Open the link, and go on when the bot is in your server.", { on: "Go on" });
  } else {
    ask.say("info", `Saved. Once Discord can be reached, ${invocation(variables, "doctor")} prints the invite link.`);
  }
  return true;
}

async function checkToken(token: string, apiUrl?: string): Promise<CheckResult> {
  const mistake = LOOKALIKES.find(([pattern]) => pattern.test(token))?.[1];
  if (mistake) return { kind: "bad", reason: `${mistake} ${REMEDY}` };
  const check = await checkDiscordToken({ token, apiUrl });
  return check.kind === "bad-token" ? { kind: "bad", reason: `Discord rejected that token. ${REMEDY}` } : check;
}

function showInvite({ ask, variables }: Session, bot: Extract<TokenCheck, { kind: "ok" }>): void {
  for (const { text, remedy } of bot.problems) ask.say("warn", text, remedy);
  if (variables.ALLOWED_SERVERS) ask.say("info", "ALLOWED_SERVERS is set, so the server's id must be listed there.");
  else if (bot.isPublic) ask.say("info", `${PUBLIC_BOT} ${PUBLIC_BOT_REMEDY}`);
  ask.say("step", "Add the bot to your server with this link. It asks only for the permissions that Feedkeep uses.");
  ask.link(inviteLink(bot.applicationId));
}

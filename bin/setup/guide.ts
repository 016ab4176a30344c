import { invocation } from "../invocation.ts";
import { setUpDiscord } from "./discord.ts";
import { setUpReader } from "./reader.ts";
import type { Session } from "./session.ts";
import { setUpSlack } from "./slack.ts";

/** Walks through the platforms that the person picks. Says whether any of them now has its tokens. */
export async function guide(session: Session): Promise<boolean> {
  const { ask, variables } = session;
  const choice = await ask.choose("Where should Feedkeep post?", {
    discord: "Discord",
    slack: "Slack",
    both: "Both",
    reader: "Nowhere: run only the web reader",
  });
  if (choice === "reader") return setUpReader(session);
  const discord = choice !== "slack" && (await setUpDiscord(session));
  const prefix = choice === "discord" ? null : await setUpSlack(session);
  const tries = [
    ...(discord ? ["In a Discord channel, type /follow and give it the address of a blog or a feed."] : []),
    ...(prefix === null ? [] : [`In a Slack channel, type /${prefix}follow and the address of a blog or a feed.`]),
  ];
  if (tries.length > 0) ask.say("step", "Your first post, once the bot runs", ...tries);
  if (tries.length > 0 && !variables.SMTP_URL) {
    ask.say("info", `To let people mail articles to themselves, run: ${invocation(variables, "setup mail")}`);
  }
  return tries.length > 0;
}

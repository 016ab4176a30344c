import { isReaderOnly, servedPlatforms } from "../../src/settings/platforms.ts";
import type { Settings } from "../../src/settings/settings.ts";
import { invocation, type Variables } from "../invocation.ts";
import { type Finding, ok, problem, warning } from "./finding.ts";

/** Reports a process that does only part of the bot's work, and warns if no other process can share its database. */
export function checkRole(settings: Settings, variables: Variables): Finding[] {
  const { WORKER_ONLY, DISCORD_SHARDS: shards, DATABASE_URL } = settings;
  const platforms = servedPlatforms(settings);
  const needsOtherProcesses = (text: string, setting: string): Finding[] =>
    DATABASE_URL.engine === "postgres"
      ? [ok(text)]
      : [warning(`${text} No other process can share a SQLite database.`, `Remove ${setting}, or move to PostgreSQL.`)];

  if (WORKER_ONLY) {
    const posting = platforms.length > 0 ? ` and posts to ${platforms.join(" and ")}` : "";
    return needsOtherProcesses(`This is a worker: it checks feeds${posting}, but answers no commands.`, "WORKER_ONLY");
  }
  if (isReaderOnly(settings)) {
    const text = "The web reader runs by itself, with no chat platform.";
    if (settings.ALLOWED_SERVERS) {
      return [
        problem(`${text} ALLOWED_SERVERS admits only members of chat servers, so it shuts everyone out.`, "Remove it."),
      ];
    }
    const letIn = `SIGN_UP is closed. To let a person in, run: ${invocation(variables, "sign-in NAME")}`;
    return [ok(text, settings.SIGN_UP === "closed" ? letIn : undefined)];
  }
  if (platforms.length === 0) {
    const text = "No token is set for Discord or Slack, so the bot only chats in the terminal.";
    return [problem(text, `Run: ${invocation(variables, "setup")}`)];
  }
  if (!shards || shards.ids.length === shards.count) return [];
  return needsOtherProcesses(
    `This process listens to ${shards.ids.length} of ${shards.count} Discord shards.`,
    "DISCORD_SHARDS",
  );
}

import type { PlatformName } from "../../src/chat/refs.ts";
import type { Settings } from "../../src/settings/settings.ts";
import { invocation, type Variables } from "../invocation.ts";
import { type Finding, ok, problem, warning } from "./finding.ts";

export function servedPlatforms(settings: Settings): PlatformName[] {
  const slack = settings.SLACK_BOT_TOKEN ?? settings.SLACK_CLIENT_ID;
  return [...(settings.DISCORD_TOKEN ? ["discord" as const] : []), ...(slack ? ["slack" as const] : [])];
}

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

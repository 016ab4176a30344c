import type { Settings } from "../../src/settings/settings.ts";
import { showProgress } from "../cli/progress.ts";
import { readVariables } from "../environment.ts";
import { checkFeeds, checkPosts } from "./backlog.ts";
import { checkCosts } from "./costs.ts";
import { checkDatabase } from "./database.ts";
import { problem } from "./finding.ts";
import { checkHubs } from "./hubs.ts";
import { checkMail } from "./mail.ts";
import { printReport, type Report } from "./report.ts";
import { checkRole } from "./role.ts";
import { checkDiscord, checkInstallations, checkSlack } from "./services.ts";
import { checkSettings } from "./settings.ts";
import { checkSignIn } from "./sign-in.ts";

/** Prints the findings. Returns false if any is a problem. */
export async function doctor(): Promise<boolean> {
  const variables = readVariables();
  const { settings, findings } = checkSettings(variables);
  if (settings) findings.push(...checkRole(settings, variables));
  showProgress("Checking…");
  const report = { Settings: findings, ...(settings && (await runChecks(settings))) };
  showProgress("");

  return printReport(report, settings);
}

async function runChecks(settings: Settings): Promise<Report> {
  const fromDatabase: Report = {};
  const checks = [
    checkDiscord(settings),
    checkSlack(settings),
    checkSignIn(settings),
    checkMail(settings),
    checkDatabase(settings.DATABASE_URL, async (store) => {
      fromDatabase["Slack workspaces"] = await checkInstallations(store, settings);
      fromDatabase.Feeds = await checkFeeds(store.db, Date.now());
      fromDatabase.Hubs = await checkHubs(store.db, settings, Date.now());
      fromDatabase.Posts = await checkPosts(store.db, settings, Date.now());
      fromDatabase.Costs = await checkCosts(store.db, Date.now());
    }),
  ];
  // An error from opening a database already names its remedy, so its message is the whole finding.
  const [Discord = [], Slack = [], signIn = [], Mail = [], Database = []] = await Promise.all(
    checks.map((check) => check.catch((error: Error) => [problem(error.message)])),
  );
  return { Discord, Slack, "Sign-in": signIn, Mail, Database, ...fromDatabase };
}

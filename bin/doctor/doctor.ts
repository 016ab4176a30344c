import { styleText } from "node:util";
import { type Settings, secretsOf } from "../../src/settings/settings.ts";
import { oneLine } from "../../src/text/characters.ts";
import { pluralize } from "../../src/text/plural.ts";
import { showProgress } from "../cli/progress.ts";
import { hasColour, readVariables } from "../environment.ts";
import { wrapText } from "../wrap-text.ts";
import { checkFeeds, checkPosts } from "./backlog.ts";
import { checkCosts } from "./costs.ts";
import { checkDatabase } from "./database.ts";
import { type Finding, problem } from "./finding.ts";
import { checkMail } from "./mail.ts";
import { checkRole } from "./role.ts";
import { checkDiscord, checkInstallations, checkSlack } from "./services.ts";
import { checkSettings } from "./settings.ts";

type Report = Record<string, Finding[]>;

const MARKS = { ok: ["✓", "green"], warning: ["!", "yellow"], problem: ["✗", "red"] } as const;

/** Prints the findings. Returns false if any is a problem. */
export async function doctor(): Promise<boolean> {
  const variables = readVariables();
  const { settings, findings } = checkSettings(variables);
  if (settings) findings.push(...checkRole(settings, variables));
  showProgress("Checking…");
  const report = { Settings: findings, ...(settings && (await runChecks(settings))) };
  showProgress("");

  const secrets = settings ? secretsOf(settings) : [];
  for (const [heading, found] of Object.entries(report)) {
    if (found.length > 0) console.log([heading, ...found.flatMap((one) => formatFinding(one, secrets)), ""].join("\n"));
  }
  const all = Object.values(report).flat();
  const count = (level: Finding["level"]): number => all.filter((one) => one.level === level).length;
  const problems = count("problem") ? pluralize(count("problem"), "fault") : "No faults";
  const warnings = count("warning") ? `, ${pluralize(count("warning"), "warning")}` : "";
  console.log(`${problems}${warnings}.${settings ? "" : " The other checks can run once the settings are right."}`);
  return count("problem") === 0;
}

async function runChecks(settings: Settings): Promise<Report> {
  const fromDatabase: Report = {};
  const checks = [
    checkDiscord(settings),
    checkSlack(settings),
    checkMail(settings),
    checkDatabase(settings.DATABASE_URL, async (store) => {
      fromDatabase["Slack workspaces"] = await checkInstallations(store, settings);
      fromDatabase.Feeds = await checkFeeds(store.db, Date.now());
      fromDatabase.Posts = await checkPosts(store.db, settings, Date.now());
      fromDatabase.Costs = await checkCosts(store.db, Date.now());
    }),
  ];
  // An error from opening a database already names its remedy, so its message is the whole finding.
  const [Discord = [], Slack = [], Mail = [], Database = []] = await Promise.all(
    checks.map((check) => check.catch((error: Error) => [problem(error.message)])),
  );
  return { Discord, Slack, Mail, Database, ...fromDatabase };
}

/** A finding may quote a server or a feed, so it could hold a secret or a terminal's control codes. */
function formatFinding({ level, text, list = [], next }: Finding, secrets: string[]): string[] {
  const { stdout } = process;
  const lines = [text, ...list, ...(next ? [`→ ${next}`] : [])]
    .map((part) => oneLine(secrets.reduce((rest, secret) => rest.replaceAll(secret, "[secret]"), part)))
    .flatMap((part) => (stdout.isTTY ? wrapText(part, (stdout.columns || 80) - 5) : part));
  const [sign, colour] = MARKS[level];
  const mark = hasColour(stdout) ? styleText(colour, sign) : sign;
  return lines.map((line, at) => `  ${at === 0 ? mark : " "} ${line}`);
}

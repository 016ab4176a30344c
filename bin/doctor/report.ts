import { styleText } from "node:util";
import { type Settings, secretsOf } from "../../src/settings/settings.ts";
import { oneLine } from "../../src/text/characters.ts";
import { pluralize } from "../../src/text/plural.ts";
import { hasColour } from "../environment.ts";
import { wrapText } from "../wrap-text.ts";
import type { Finding } from "./finding.ts";

/** Findings by heading. */
export type Report = Record<string, Finding[]>;

const MARKS = { ok: ["✓", "green"], warning: ["!", "yellow"], problem: ["✗", "red"], question: ["?", "cyan"] } as const;

/** Prints the findings and their count. Returns false if any is a problem. `settings` is null when they are unusable. */
export function printReport(report: Report, settings: Settings | null): boolean {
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

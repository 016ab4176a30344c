import { existsSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { parse } from "dotenv";
import { readSettings, SETTING_NAMES, type Settings, secretsOf } from "../../src/settings/settings.ts";
import { ENV_FILE, readEnvFile } from "../environment.ts";
import { invocation, type Variables } from "../invocation.ts";
import { type Finding, fault, ok, warning } from "./finding.ts";

/** The settings are null when the bot would refuse to start with them. */
export function checkSettings(variables: Variables): { settings: Settings | null; findings: Finding[] } {
  const text = readEnvFile();
  const written = parse(text);
  const findings = Object.keys(written).flatMap((name) => checkName(name, written, variables));
  findings.push(...checkLines(text, written));
  let settings: Settings;
  try {
    settings = readSettings(variables);
  } catch (error) {
    const faults = (error as Error).message.split("\n").map((line) => fault(line));
    return { settings: null, findings: [...findings, ...faults] };
  }

  const file = statSync(ENV_FILE, { throwIfNoEntry: false });
  const holdsSecret = secretsOf(settings).some((secret) => Object.values(written).join().includes(secret));
  if (file && holdsSecret && file.mode & 0o044 && process.platform !== "win32") {
    findings.push(warning(`Other users can read the secrets in ${ENV_FILE}.`, `Run: chmod 600 ${ENV_FILE}`));
  }
  const source = file ? resolve(ENV_FILE) : `the environment; this folder has no ${ENV_FILE}`;
  return { settings, findings: [ok(`Read from ${source}.`), ...findings] };
}

/** Finds settings that were meant but are not read, such as `set NAME=value` or a file that Notepad named. */
function checkLines(text: string, written: Variables): Finding[] {
  if (!text && existsSync(`${ENV_FILE}.txt`))
    return [fault(`${ENV_FILE}.txt is not read.`, `Rename it to ${ENV_FILE}.`)];
  return text.split(/\r\n|\r|\n/).flatMap((line, at) => {
    if (/^\s*#/.test(line) || Object.keys(parse(line)).length > 0) return [];
    const name = SETTING_NAMES.find((known) => !written[known] && line.split(/\W+/).includes(known));
    return name ? [fault(`Line ${at + 1} of ${ENV_FILE} is ignored.`, `Write it as ${name}=value.`)] : [];
  });
}

function checkName(name: string, written: Variables, variables: Variables): Finding[] {
  if (!written[name] || /^(https?|no)_proxy$/.test(name)) return [];
  if ((SETTING_NAMES as string[]).includes(name)) {
    if (variables[name] === written[name]) return [];
    return [warning(`${name} in the environment hides the one in ${ENV_FILE}.`, "Remove one of the two.")];
  }
  if (name.startsWith("PENDING_SLACK_")) {
    return [warning("The set-up of Slack was left half way.", `To finish it, run: ${invocation(variables, "setup")}`)];
  }
  const meant = likelyName(name);
  // The file may hold settings of other programs.
  if (!meant) return [];
  const text = `${name} in ${ENV_FILE} is no setting, and is ignored.`;
  if (variables[meant]) return [warning(text, `${meant} is set already, so remove it.`)];
  return [fault(text, `Did you mean ${meant}?`)];
}

/** The setting that is a slip of the fingers away, or that has one word more or less. */
function likelyName(typed: string): string | undefined {
  const name = typed.toUpperCase().replace(/[.-]/g, "_");
  const [nearest = ""] = SETTING_NAMES.toSorted((a, b) => distance(name, a) - distance(name, b));
  if (distance(name, nearest) <= Math.floor(Math.min(nearest.length, 12) / 4)) return nearest;
  const without = (whole: string): string[] => whole.split("_").map((_, at, all) => all.toSpliced(at, 1).join("_"));
  const shortened = name.includes("_") ? SETTING_NAMES.find((known) => without(known).includes(name)) : undefined;
  return shortened ?? SETTING_NAMES.find((known) => known.includes("_") && without(name).includes(known));
}

/** How many letters must be added, dropped or changed. */
function distance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, at) => at);
  for (const [i, letter] of [...a].entries()) {
    const above = row;
    row = [i + 1];
    for (const [j, other] of [...b].entries()) {
      row.push(Math.min((row[j] ?? 0) + 1, (above[j + 1] ?? 0) + 1, (above[j] ?? 0) + Number(letter !== other)));
    }
  }
  return row.at(-1) ?? 0;
}

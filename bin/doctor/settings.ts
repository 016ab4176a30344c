import { existsSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { parse } from "dotenv";
import { parseEnvText } from "../../src/settings/env-text.ts";
import { SETTING_NAMES, type Settings, secretsOf } from "../../src/settings/settings.ts";
import { editDistance } from "../../src/text/nearest.ts";
import { ENV_FILE, envFileNotices, loadSettings, readEnvFile } from "../environment.ts";
import { invocation, type Variables } from "../invocation.ts";
import { type Finding, ok, problem, warning } from "./finding.ts";

/** The settings are null when the bot would refuse to start with them. */
export function checkSettings(variables: Variables): { settings: Settings | null; findings: Finding[] } {
  const text = readEnvFile();
  const inFile = parseEnvText(text).values;
  const findings = Object.keys(inFile).flatMap((name) => checkName(name, inFile, variables));
  findings.push(...checkLines(text, inFile), ...envFileNotices().map((notice) => warning(notice)));
  let settings: Settings;
  try {
    const loaded = loadSettings(variables);
    settings = loaded.settings;
    findings.push(...loaded.notices.map((notice) => warning(notice)));
  } catch (error) {
    const problems = (error as Error).message.split("\n").map((line) => problem(line));
    return { settings: null, findings: [...findings, ...problems] };
  }

  const file = statSync(ENV_FILE, { throwIfNoEntry: false });
  const holdsSecret = secretsOf(settings).some((secret) => Object.values(inFile).join().includes(secret));
  if (file && holdsSecret && file.mode & 0o044 && process.platform !== "win32") {
    findings.push(warning(`Other users can read the secrets in ${ENV_FILE}.`, `Run: chmod 600 ${ENV_FILE}`));
  }
  const source = file ? resolve(ENV_FILE) : `the environment; this folder has no ${ENV_FILE}`;
  return { settings, findings: [ok(`Read from ${source}.`), ...findings] };
}

/** Finds settings that were meant but are not read, such as `set NAME=value` or a `.env` that Notepad saved as `.env.txt`. */
function checkLines(text: string, inFile: Variables): Finding[] {
  if (!text && existsSync(`${ENV_FILE}.txt`))
    return [problem(`${ENV_FILE}.txt is not read.`, `Rename it to ${ENV_FILE}.`)];
  return text.split(/\r\n|\r|\n/).flatMap((line, at) => {
    if (/^\s*#/.test(line) || Object.keys(parse(line)).length > 0) return [];
    const name = SETTING_NAMES.find((known) => !inFile[known] && line.split(/\W+/).includes(known));
    return name ? [problem(`Line ${at + 1} of ${ENV_FILE} is ignored.`, `Write it as ${name}=value.`)] : [];
  });
}

function checkName(name: string, inFile: Variables, variables: Variables): Finding[] {
  if (!inFile[name] || /^(https?|no)_proxy$/.test(name)) return [];
  if ((SETTING_NAMES as string[]).includes(name)) {
    if (variables[name] === inFile[name]) return [];
    return [warning(`${name} in the environment hides the one in ${ENV_FILE}.`, "Remove one of the two.")];
  }
  if (name.startsWith("PENDING_SLACK_")) {
    return [warning("The set-up of Slack was left half way.", `To finish it, run: ${invocation(variables, "setup")}`)];
  }
  const suggestion = suggestName(name);
  // The file may hold settings of other programs.
  if (!suggestion) return [];
  const text = `${name} in ${ENV_FILE} is no setting, and is ignored.`;
  if (variables[suggestion]) return [warning(text, `${suggestion} is set already, so remove it.`)];
  return [problem(text, `Did you mean ${suggestion}?`)];
}

/** The setting whose name differs from `typed` by a typo, or by one word more or less. */
function suggestName(typed: string): string | undefined {
  const name = typed.toUpperCase().replace(/[.-]/g, "_");
  const [nearest = ""] = SETTING_NAMES.toSorted((a, b) => editDistance(name, a) - editDistance(name, b));
  if (editDistance(name, nearest) <= Math.floor(Math.min(nearest.length, 12) / 4)) return nearest;
  const without = (whole: string): string[] => whole.split("_").map((_, at, all) => all.toSpliced(at, 1).join("_"));
  const shortened = name.includes("_") ? SETTING_NAMES.find((known) => without(known).includes(name)) : undefined;
  return shortened ?? SETTING_NAMES.find((known) => known.includes("_") && without(name).includes(known));
}

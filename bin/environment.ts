import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { parse } from "dotenv";
import { fileErrorReason } from "../src/files.ts";
import { createLog, type Log } from "../src/log.ts";
import { parseEnvText } from "../src/settings/env-text.ts";
import { readSettings, SETTING_NAMES, type Settings, secretsOf } from "../src/settings/settings.ts";
import { decodeText } from "../src/text/decode.ts";
import { findFormerDatabase } from "./former-database.ts";

export const ENV_FILE = ".env";

export interface Environment {
  settings: Settings;
  log: Log;
}

/** The text of `.env`, however an editor saved it; empty when there is none. */
export function readEnvFile(): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(ENV_FILE);
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code === "ENOENT") return "";
    throw new Error(`Cannot read ${ENV_FILE}: ${fileErrorReason(cause)}.`, { cause });
  }
  const text = decodeText(bytes);
  // A code page can only be guessed, and a wrong guess at a path would start an empty database.
  const guessed = isUtf8(bytes) || bytes.includes(0) ? {} : parseEnvText(text).values;
  const ambiguous = SETTING_NAMES.find((name) => /\P{ASCII}/u.test(guessed[name] ?? ""));
  if (ambiguous)
    throw new Error(`Cannot tell which letters ${ambiguous} holds in ${ENV_FILE}. Save that file as UTF-8.`);
  return text;
}

/** `.env`, overridden by the environment. An empty variable, which compose files pass for an unset one, overrides nothing. */
export function readVariables(): Record<string, string | undefined> {
  return {
    ...parseEnvText(readEnvFile()).values,
    ...Object.fromEntries(Object.entries(process.env).filter(([, value]) => value)),
  };
}

/** What to tell the operator about the `#` signs in `.env`, for the settings that the environment does not override. */
export function envFileNotices(): string[] {
  return [...parseEnvText(readEnvFile()).notices].flatMap(([name, notice]) => (process.env[name] ? [] : [notice]));
}

/** The settings, with a database that an earlier release made at another place, and then a notice that says so. */
export function loadSettings(variables: Record<string, string | undefined>): { settings: Settings; notices: string[] } {
  const settings = readSettings(variables);
  const formerUrl = process.env.DATABASE_URL || parse(readEnvFile()).DATABASE_URL;
  const former =
    formerUrl && settings.DATABASE_URL.engine === "sqlite" && findFormerDatabase(settings.DATABASE_URL.path, formerUrl);
  if (!former) return { settings, notices: [] };
  return { settings: { ...settings, DATABASE_URL: { engine: "sqlite", path: former.path } }, notices: [former.notice] };
}

export function hasColour(stream: NodeJS.WriteStream): boolean {
  return Boolean(stream.isTTY) && stream.hasColors();
}

export async function loadEnvironment(): Promise<Environment> {
  // Printed first, since a value that was cut may be the reason why the settings are refused.
  for (const notice of envFileNotices()) console.error(notice);
  const { settings, notices } = loadSettings(readVariables());
  for (const notice of notices) console.error(notice);
  const output = process.stderr.isTTY
    ? (await import("pino-pretty")).build({
        destination: 2,
        sync: true,
        colorize: hasColour(process.stderr),
        singleLine: true,
      })
    : process.stderr;
  return { settings, log: createLog(settings.LOG_LEVEL, secretsOf(settings), output) };
}

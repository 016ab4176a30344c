import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { parse } from "dotenv";
import { createLog, type Log } from "../src/log.ts";
import { readSettings, SETTING_NAMES, type Settings, secretsOf } from "../src/settings/settings.ts";
import { decodeText } from "../src/text/decode.ts";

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
    throw new Error(`Cannot read ${ENV_FILE}: ${(cause as Error).message}`, { cause });
  }
  const text = decodeText(bytes);
  // A code page can only be guessed, and a wrong guess at a path would start an empty database.
  const guessed = isUtf8(bytes) || bytes.includes(0) ? {} : parse(text);
  const ambiguous = SETTING_NAMES.find((name) => /\P{ASCII}/u.test(guessed[name] ?? ""));
  if (ambiguous)
    throw new Error(`Cannot tell which letters ${ambiguous} holds in ${ENV_FILE}. Save that file as UTF-8.`);
  return text;
}

/** `.env`, overridden by the environment. An empty variable, which compose files pass for an unset one, overrides nothing. */
export function readVariables(): Record<string, string | undefined> {
  return { ...parse(readEnvFile()), ...Object.fromEntries(Object.entries(process.env).filter(([, value]) => value)) };
}

export function hasColour(stream: NodeJS.WriteStream): boolean {
  return Boolean(stream.isTTY) && stream.hasColors();
}

export async function loadEnvironment(): Promise<Environment> {
  const settings = readSettings(readVariables());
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

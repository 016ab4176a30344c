import { readFileSync } from "node:fs";
import { parse } from "dotenv";
import { decodeText } from "../src/feeds/decode.ts";
import { createLog, type Log } from "../src/log.ts";
import { readSettings, type Settings, secretsOf } from "../src/settings/settings.ts";

export const ENV_FILE = ".env";

export interface Environment {
  settings: Settings;
  log: Log;
}

/** The text of `.env`, however an editor saved it; empty when there is none. */
export function readEnvFile(): string {
  try {
    return decodeText(readFileSync(ENV_FILE));
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code === "ENOENT") return "";
    throw new Error(`Cannot read ${ENV_FILE}: ${(cause as Error).message}`, { cause });
  }
}

/** The environment's variables over those of `.env`. An empty one, as compose files pass on, hides nothing. */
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

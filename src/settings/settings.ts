import { isIP } from "node:net";
import { z } from "zod";
import { MINUTE, SECOND } from "../time.ts";
import { hostOverrides, secretsOfOverrides } from "./host-overrides.ts";
import {
  boolean,
  database,
  duration,
  integer,
  isHostOrRange,
  issuer,
  list,
  matching,
  oneOf,
  proxy,
  shards,
  token,
  url,
} from "./values.ts";

const schema = z.object({
  DISCORD_TOKEN: token(/^[\w.-]+$/, "a bot token, from the Bot page of the Discord application").optional(),
  DISCORD_API_URL: url("https://discord.com/api").optional(),
  DISCORD_SHARDS: shards.optional(),
  SLACK_BOT_TOKEN: token(/^xoxb-/, "the bot token, which begins with xoxb- (xapp- is SLACK_APP_TOKEN)").optional(),
  SLACK_APP_TOKEN: token(
    /^xapp-/,
    "the app-level token, which begins with xapp- (xoxb- is SLACK_BOT_TOKEN)",
  ).optional(),
  SLACK_API_URL: url("https://slack.com/api/").optional(),
  SLACK_COMMAND_PREFIX: matching(/^[a-z0-9_-]{1,20}$/, "up to 20 small letters, digits, - or _").default(""),
  SLACK_ADMINS_ONLY: boolean.default(false),
  SLACK_CLIENT_ID: token(/^\d+\.\d+$/, "the Client ID from the app's Basic Information page").optional(),
  SLACK_CLIENT_SECRET: token(/^[\w-]+$/, "the Client Secret from the app's Basic Information page").optional(),
  SLACK_SIGNING_SECRET: token(/^[\w-]+$/, "the Signing Secret from the app's Basic Information page").optional(),
  ENCRYPTION_KEY: matching(
    /^\S{32,}$/,
    "at least 32 random characters, such as openssl rand -hex 32 prints",
  ).optional(),

  DATABASE_URL: database.prefault("sqlite:data/feedkeep.db"),
  WORKER_ONLY: boolean.default(false),
  METRICS_HOST: z.string().default("127.0.0.1"),
  METRICS_PORT: integer(0, 65535).optional(),
  LOG_LEVEL: oneOf("trace", "debug", "info", "warn", "error", "fatal", "silent").default("info"),

  POLL_INTERVAL: duration(SECOND).prefault("5m"),
  POLL_INTERVAL_MIN: duration(SECOND).prefault("1m"),
  POLL_INTERVAL_MAX: duration(SECOND).optional(),
  POST_GAP: duration(0).prefault("1s"),
  USER_AGENT: matching(/^[ -~]+$/, "one line of ASCII text").optional(),
  HOST_CONCURRENCY: integer(1, 100).default(4),
  FETCH_TIMEOUT: duration(SECOND).prefault("30s"),
  MAX_FEED_MB: integer(1, 400).default(40),
  HTTP_PROXY: proxy.optional(),
  HTTPS_PROXY: proxy.optional(),
  NO_PROXY: z.string().optional(),
  HOST_OVERRIDES: hostOverrides.default([]),

  ALLOW_PRIVATE_HOSTS: list("host names or ranges such as 10.0.0.0/8", isHostOrRange).default([]),
  ALLOWED_SERVERS: list("Discord server ids or Slack workspace ids", (id) => /^[A-Z0-9]+$/.test(id)).optional(),
  MAX_FOLLOWS_PER_SERVER: integer(1).default(2000),
  MAX_FOLLOWS_PER_PERSON: integer(1).default(1000),
  MAX_FAST_FOLLOWS: integer(0).default(20),
  MAX_SAVES_PER_PERSON: integer(1).default(200_000),
  MAX_SAVED_MB_PER_PERSON: integer(1).default(2000),
  MAX_STORED_MB_PER_FEED: integer(1).default(50),
  MAX_STORED_MB_PER_SERVER: integer(1).default(2000),
  MAX_FETCHES_PER_MINUTE: integer(1).default(20),

  SMTP_URL: url("smtps://user:password@mail.example.com", ["smtp:", "smtps:"]).optional(),
  MAIL_FROM: matching(/^[^\r\n]+@[^\r\n]+$/, "an address such as Feedkeep <feeds@example.com>").optional(),

  PUBLIC_URL: url("https://feeds.example.com").optional(),
  HOST: z.string().default("127.0.0.1"),
  PORT: integer(0, 65535).default(3000),
  TRUSTED_PROXIES: list(
    "addresses or ranges such as 172.16.0.0/12",
    (range) => isHostOrRange(range) && isIP(range.split("/")[0] ?? "") > 0,
  ).default(["127.0.0.0/8", "::1"]),

  SIGN_UP: oneOf("closed", "open").default("closed"),
  GOOGLE_CLIENT_ID: token(/^[\w.-]+$/, "the Client ID of a Google OAuth client").optional(),
  GOOGLE_CLIENT_SECRET: token(/^[!-~]+$/, "the Client secret of a Google OAuth client").optional(),
  GOOGLE_API_URL: issuer("https://accounts.google.com").optional(),
  FACEBOOK_CLIENT_ID: token(/^[\w.-]+$/, "the App ID of a Meta app").optional(),
  FACEBOOK_CLIENT_SECRET: token(/^[!-~]+$/, "the App secret of a Meta app").optional(),
  FACEBOOK_API_URL: issuer("https://graph.facebook.com").optional(),
  OIDC_ISSUER: issuer("https://id.example.com").optional(),
  OIDC_CLIENT_ID: matching(/^[ -~]+$/, "the client id from the OpenID provider").optional(),
  OIDC_CLIENT_SECRET: matching(/^[ -~]+$/, "the client secret from the OpenID provider").optional(),
  OIDC_NAME: matching(/^.{1,40}$/u, "a name of up to 40 characters").optional(),
  DISCORD_CLIENT_SECRET: token(/^[\w-]+$/, "the Client Secret from the application's OAuth2 page").optional(),
  SLACK_SIGN_IN: boolean.optional(),
});

/** Times are in milliseconds. */
export type Settings = z.output<typeof schema> & { POLL_INTERVAL_MAX: number };

export const SETTING_NAMES = Object.keys(schema.shape) as (keyof Settings)[];

/** Whether the text is a possible value of the setting, whatever the other settings are. */
export function isValidSetting(name: keyof Settings, text: string): boolean {
  return schema.shape[name].safeParse(text).success;
}

const REQUIRED_TOGETHER = [
  ["SLACK_BOT_TOKEN", "SLACK_APP_TOKEN"],
  ["SLACK_CLIENT_ID", "SLACK_CLIENT_SECRET"],
  ["SMTP_URL", "MAIL_FROM"],
  ["GOOGLE_CLIENT_ID", "GOOGLE_CLIENT_SECRET"],
  ["FACEBOOK_CLIENT_ID", "FACEBOOK_CLIENT_SECRET"],
  ["OIDC_CLIENT_ID", "OIDC_CLIENT_SECRET"],
  ["OIDC_CLIENT_ID", "OIDC_ISSUER"],
] as const;

/** The first of each pair needs the second. A provider sends people back to PUBLIC_URL. */
const REQUIRED_FOR_SIGN_IN = [
  ["GOOGLE_CLIENT_ID", "PUBLIC_URL"],
  ["FACEBOOK_CLIENT_ID", "PUBLIC_URL"],
  ["OIDC_CLIENT_ID", "PUBLIC_URL"],
  ["DISCORD_CLIENT_SECRET", "DISCORD_TOKEN"],
] as const;

const REQUIRED_FOR_SLACK_OAUTH = ["SLACK_SIGNING_SECRET", "ENCRYPTION_KEY", "PUBLIC_URL"] as const;

/** Throws one error that names every wrong setting. It shows no value, since any might be a misplaced secret. */
export function readSettings(environment: Record<string, string | undefined>): Settings {
  const given = Object.fromEntries(
    SETTING_NAMES.map((name) => {
      const text = environment[name] ?? (name.endsWith("_PROXY") ? environment[name.toLowerCase()] : undefined);
      return [name, text?.trim() || undefined];
    }),
  );
  const { data, error } = schema.safeParse(given);
  const problems = error?.issues.map(({ path, message }) => `${String(path[0])} ${message}.`) ?? [];
  for (const [one, other] of REQUIRED_TOGETHER) {
    if (given[one] && !given[other]) problems.push(`${other} must be set too, because ${one} is.`);
    if (given[other] && !given[one]) problems.push(`${one} must be set too, because ${other} is.`);
  }
  for (const [one, other] of REQUIRED_FOR_SIGN_IN) {
    if (given[one] && !given[other]) problems.push(`${other} must be set too, because ${one} is.`);
  }
  if (data?.SLACK_SIGN_IN && !given.SLACK_CLIENT_ID) {
    problems.push("SLACK_CLIENT_ID must be set too, because SLACK_SIGN_IN is.");
  }
  if (given.SLACK_CLIENT_ID && given.SLACK_BOT_TOKEN) {
    // Beside a bot token, the client id serves only to sign people in.
    if (given.SLACK_SIGNING_SECRET && given.ENCRYPTION_KEY) {
      problems.push("Set SLACK_BOT_TOKEN for one Slack workspace or SLACK_SIGNING_SECRET for many, not both.");
    } else if (!given.PUBLIC_URL) problems.push("PUBLIC_URL must be set too, because SLACK_CLIENT_ID is.");
  } else if (given.SLACK_CLIENT_ID) {
    const missing = REQUIRED_FOR_SLACK_OAUTH.filter((name) => !given[name]);
    problems.push(...missing.map((name) => `${name} must be set too, because SLACK_CLIENT_ID is.`));
  }
  if (data?.POLL_INTERVAL_MAX !== undefined && data.POLL_INTERVAL_MAX < data.POLL_INTERVAL) {
    problems.push("POLL_INTERVAL_MAX must be at least as long as POLL_INTERVAL.");
  }
  if (!data || problems.length > 0) throw new Error(problems.join("\n"));
  return {
    ...data,
    POLL_INTERVAL_MIN: Math.min(data.POLL_INTERVAL_MIN, data.POLL_INTERVAL),
    POLL_INTERVAL_MAX: data.POLL_INTERVAL_MAX ?? Math.max(30 * MINUTE, data.POLL_INTERVAL),
  };
}

const SECRETS = [
  "DISCORD_TOKEN",
  "SLACK_BOT_TOKEN",
  "SLACK_APP_TOKEN",
  "SLACK_CLIENT_SECRET",
  "SLACK_SIGNING_SECRET",
  "ENCRYPTION_KEY",
  "GOOGLE_CLIENT_SECRET",
  "FACEBOOK_CLIENT_SECRET",
  "OIDC_CLIENT_SECRET",
  "DISCORD_CLIENT_SECRET",
] as const;

/** The values that must never be shown. */
export function secretsOf(settings: Settings): string[] {
  const { DATABASE_URL, SMTP_URL, HTTP_PROXY, HTTPS_PROXY } = settings;
  const urls = [DATABASE_URL.engine === "postgres" ? DATABASE_URL.url : "", SMTP_URL, HTTP_PROXY, HTTPS_PROXY];
  const passwords = urls.flatMap((url) =>
    url && URL.canParse(url) ? [new URL(url).password, new URL(url).searchParams.get("password")] : [],
  );
  return [
    ...SECRETS.map((name) => settings[name]),
    ...passwords,
    ...secretsOfOverrides(settings.HOST_OVERRIDES),
  ].filter((secret): secret is string => typeof secret === "string" && secret.length >= 6);
}

import { parse } from "dotenv";
import { isValidSetting, SETTING_NAMES } from "./settings.ts";
import { HASH_IN_LOGIN } from "./values.ts";

/**
 * Matches `NAME=value`, as its start, name, value, comment and line end. A quoted value is matched whole, so that a
 * line inside it is not taken for a setting. An unquoted value includes each `#` that has no space before it.
 */
export const ASSIGNMENT =
  /^([ \t]*(?:export[ \t]+)?([\w.-]+)(?:[ \t]*=|:[ \t]))[ \t]*("(?:\\"|[^"])*"|'[^']*'|`[^`]*`|(?:[ \t]*(?:[^ \t\r\n#]|(?<![ \t])#))*)([ \t]*(?:#.*)?)(\r\n|\r|\n|$)/gm;

/** In these, a `#` that touches the value is always part of it. */
const TAKEN_WHOLE = /^(?:OIDC_(?:CLIENT_\w+|NAME)|(?:GOOGLE|FACEBOOK)_CLIENT_SECRET|HOST_OVERRIDES)$/;
const ADDRESS_WITH_LOGIN = /^(?:\w+_URL|HTTPS?_PROXY)$/i;
/** In these, a `#` may be meant as part of the value, but release 0.1.0 ran with the value cut there. */
const AMBIGUOUS = /^(?:ENCRYPTION_KEY|USER_AGENT|MAIL_FROM|DATABASE_URL|SMTP_URL)$/;
const DATABASE_SUFFIX = /\.(?:db|sqlite)3?$/i;

interface EnvText {
  values: Record<string, string>;
  /** By name, for each value that ends at a `#` which may not have been meant as a comment. They show no value. */
  notices: Map<string, string>;
}

/** Parses the text of `.env` as dotenv does, except that a `#` in a password, a secret or a path starts no comment. */
export function parseEnvText(text: string): EnvText {
  const values = parse(text);
  const lastLines = new Map([...text.matchAll(ASSIGNMENT)].map(([, , name = "", ...rest]) => [name, rest]));
  const notices = new Map<string, string>();
  for (const [name, [whole = "", comment = ""]] of lastLines) {
    const setting = SETTING_NAMES.find((known) => known === name.replace(/^https?_proxy$/, (all) => all.toUpperCase()));
    const cut = values[name] ?? "";
    if (!setting || /^(["'`]).*\1$/s.test(whole)) continue;
    const isTouching = whole.includes("#");
    const isCutPath = isSqliteWithoutSuffix(setting, cut) && DATABASE_SUFFIX.test(comment.trim());
    const isBroken = cut !== "" && (isCutPath || !isValidSetting(setting, cut));
    // `NAME=# Fill this in` leaves a setting empty.
    if (!cut && (!isTouching || /^#$|\s/.test(whole))) continue;
    const completes = cut ? isBroken : setting === "ENCRYPTION_KEY";
    if (isTouching && (holdsHash(setting, whole, cut) || (completes && isValidSetting(setting, whole)))) {
      values[name] = whole;
    } else if (isBroken ? isTouching || comment.includes("#") : isTouching && cut && AMBIGUOUS.test(setting)) {
      notices.set(name, cutNotice(setting, isBroken));
    }
  }
  return { values, notices };
}

function holdsHash(name: string, whole: string, cut: string): boolean {
  if (cut.startsWith("sqlite:")) return isSqliteWithoutSuffix(name, cut);
  return TAKEN_WHOLE.test(name) || (ADDRESS_WITH_LOGIN.test(name) && HASH_IN_LOGIN.test(whole));
}

function isSqliteWithoutSuffix(name: string, value: string): boolean {
  return name === "DATABASE_URL" && value.startsWith("sqlite:") && !DATABASE_SUFFIX.test(value);
}

function cutNotice(name: string, isBroken: boolean): string {
  const start = `${name} in .env ends at its #, which begins a comment.`;
  if (isBroken) return `${start} If the # belongs to the value, put the value in quotes.`;
  if (name === "ENCRYPTION_KEY")
    return `${start} Stored tokens are encrypted with the part before it, so keep that part and remove the rest.`;
  return `${start} Put a space before a comment, or put the whole value in quotes.`;
}

/** The value as it must be written after `NAME=` to be read back unchanged. */
export function quoteValue(name: string, value: string): string {
  if (/^[\w%+,./:=?@&-]*$/.test(value)) return value;
  const quoted = ["'", '"', "`"]
    .filter((quote) => !value.includes(quote))
    .map((quote) => `${quote}${value}${quote}`)
    .find((text) => parse(`A=${text}\nB='"\`\n`).A === value);
  if (!quoted) throw new Error(`No quotes of .env can hold this ${name}. Set it in the environment instead.`);
  return quoted;
}

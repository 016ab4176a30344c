import { homedir } from "node:os";
import { join } from "node:path";
import { expect, it } from "vitest";
import { parseEnvText, quoteValue } from "../../src/settings/env-text.ts";
import { readSettings } from "../../src/settings/settings.ts";

const KEY = "k".repeat(32);

it.each([
  ["DATABASE_URL=sqlite:my#1.db", "sqlite:my#1.db", false],
  ["export DATABASE_URL = sqlite:C# notes/my#1.db # ours\r\n", "sqlite:C# notes/my#1.db", false],
  ["DATABASE_URL=sqlite:a#1.db\nDATABASE_URL=sqlite:b", "sqlite:b", false],
  ["DATABASE_URL='sqlite:a'#ours", "sqlite:a", false],
  ["DATABASE_URL=sqlite:my #1.db", "sqlite:my", true],
  ["DATABASE_URL=sqlite:fk.db# ours", "sqlite:fk.db", true],
  ["DATABASE_URL=postgres://u:12#34@h/db", "postgres://u:12#34@h/db", false],
  ["DATABASE_URL=postgres://u:p@h/db#ours", "postgres://u:p@h/db", true],
  ["SMTP_URL=smtps://u:#pa@h # ask a@b", "smtps://u:#pa@h", false],
  ["SMTP_URL=smtp://h:25#ask a@b", "smtp://h:25", true],
  ["https_proxy=u:p#a@h:3128", "u:p#a@h:3128", false],
  ["OIDC_CLIENT_SECRET=#a#b", "#a#b", false],
  ["OIDC_CLIENT_SECRET=# from the provider", "", false],
  ["OIDC_CLIENT_SECRET= #secret", "", false],
  [`ENCRYPTION_KEY=${KEY}#x`, KEY, true],
  [`ENCRYPTION_KEY=x#${KEY}`, `x#${KEY}`, false],
  ["MAIL_FROM=C# Feeds <a@b.example>", "C# Feeds <a@b.example>", false],
  ["MAIL_FROM=Team #1 <a@b.example>", "Team", true],
  ["POLL_INTERVAL=5m#often", "5m", false],
  ["DISCORD_TOKEN=abc#live", "abc", false],
])("reads %j as %j (with a notice: %s)", (text, value, hasNotice) => {
  const { values, notices } = parseEnvText(text);
  expect([Object.values(values), notices.size]).toEqual([[value], Number(hasNotice)]);
});

it.each(["a#b", " a #b ", "it's #1", `'"#`, "a\\nb$c", "~/é"])("reads %j back as it was written", (value) => {
  expect(parseEnvText(`USER_AGENT=${quoteValue("USER_AGENT", value)}\n`).values).toEqual({ USER_AGENT: value });
});

it("takes ~ for the home folder, and a # in a password for part of it", () => {
  expect(readSettings({ DATABASE_URL: "sqlite:~/fk.db" }).DATABASE_URL).toMatchObject({
    path: join(homedir(), "fk.db"),
  });
  expect(readSettings({ DATABASE_URL: "postgres://u:1#/2@h/db", HTTP_PROXY: "u:#@h:1" })).toMatchObject({
    DATABASE_URL: { url: "postgres://u:1%23%2F2@h/db" },
    HTTP_PROXY: "http://u:%23@h:1",
  });
});

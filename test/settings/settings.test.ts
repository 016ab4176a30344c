import { expect, it } from "vitest";
import { readSettings } from "../../src/settings/settings.ts";

it("has a default for all that is needed", () => {
  expect(readSettings({ DISCORD_TOKEN: " " })).toMatchObject({
    DISCORD_TOKEN: undefined,
    DATABASE_URL: { engine: "sqlite", path: "data/feedkeep.db" },
    POLL_INTERVAL: 300_000,
    POLL_INTERVAL_MAX: 1_800_000,
    ALLOW_PRIVATE_HOSTS: [],
    HOST: "127.0.0.1",
    PORT: 3000,
  });
});

it("stretches the default longest interval to fit a long shortest one", () => {
  expect(readSettings({ POLL_INTERVAL: "2h" }).POLL_INTERVAL_MAX).toBe(7_200_000);
});

it.each(['"a.b.c"', " Bot a.b.c ", "'Bot a.b.c'", "“a.b.c”"])("takes a token pasted as %s", (DISCORD_TOKEN) => {
  expect(readSettings({ DISCORD_TOKEN }).DISCORD_TOKEN).toBe("a.b.c");
});

it.each([
  [{ POLL_INTERVAL: "500ms" }, /^POLL_INTERVAL must be a time of at least 1s/],
  [{ POLL_INTERVAL: "1h", POLL_INTERVAL_MAX: "5m" }, /^POLL_INTERVAL_MAX must be at least as long/],
  [{ DATABASE_URL: "mysql://db" }, /^DATABASE_URL must be sqlite:PATH or postgres:/],
  [{ ALLOW_PRIVATE_HOSTS: "nas.local, 10.0.0.0/33" }, /^ALLOW_PRIVATE_HOSTS must be host names or ranges/],
  [
    { PORT: "70000", LOG_LEVEL: "loud" },
    /^LOG_LEVEL must be one of .*\nPORT must be a whole number from 0 to 65535\.$/,
  ],
  [{ SLACK_BOT_TOKEN: "xoxb-1" }, /^SLACK_APP_TOKEN must be set too/],
  [{ SLACK_BOT_TOKEN: "xapp-1", SLACK_APP_TOKEN: "xoxb-1" }, /xapp- is SLACK_APP_TOKEN.*\n.*xoxb- is SLACK_BOT_TOKEN/],
])("names what is wrong with %j", (variables, message) => {
  expect(() => readSettings(variables)).toThrow(message);
});

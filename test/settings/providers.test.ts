import { expect, it } from "vitest";
import { configuredProviders, redirectUri, signInWarnings } from "../../src/settings/providers.ts";
import { readSettings, secretsOf } from "../../src/settings/settings.ts";

const PUBLIC_URL = "https://example.com/feeds/";
const OIDC = {
  PUBLIC_URL,
  OIDC_ISSUER: "https://id.example.com",
  OIDC_CLIENT_ID: "a",
  OIDC_CLIENT_SECRET: "oidc-secret",
};
const SLACK = { PUBLIC_URL, SLACK_CLIENT_ID: "1.2", SLACK_CLIENT_SECRET: "slack-secret" };
const MANY_WORKSPACES = { ...SLACK, SLACK_SIGNING_SECRET: "signing", ENCRYPTION_KEY: "k".repeat(32) };
const ONE_WORKSPACE = { ...SLACK, SLACK_BOT_TOKEN: "xoxb-1", SLACK_APP_TOKEN: "xapp-1" };

it.each([
  [MANY_WORKSPACES, []],
  [{ ...MANY_WORKSPACES, SLACK_SIGN_IN: "true" }, ["Slack"]],
  [ONE_WORKSPACE, ["Slack"]],
  [{ ...ONE_WORKSPACE, SLACK_SIGN_IN: "false" }, []],
  [OIDC, ["id.example.com"]],
])("offers only the providers that were asked for (%#)", (variables, names) => {
  expect(configuredProviders(readSettings(variables)).map(({ name }) => name)).toEqual(names);
});

it.each(["", "/", "/.well-known/openid-configuration"])("stores one issuer for an address that ends in “%s”", (end) => {
  const [provider] = configuredProviders(readSettings({ ...OIDC, OIDC_ISSUER: `https://ID.example.com/a${end}` }));
  expect(provider!.issuer).toBe("https://id.example.com/a");
  expect(redirectUri(PUBLIC_URL, provider!)).toBe("https://example.com/feeds/auth/oidc/callback");
});

it.each([
  [{ ...OIDC, OIDC_ISSUER: "http://id.example.com" }, "OIDC_ISSUER must be an https address"],
  [{ ...OIDC, OIDC_ISSUER: "http://127.0.0.1.example.com" }, "OIDC_ISSUER must be an https address"],
  [{ ...OIDC, OIDC_ISSUER: "" }, "OIDC_ISSUER must be set too"],
  [{ ...OIDC, PUBLIC_URL: "" }, "PUBLIC_URL must be set too, because OIDC_CLIENT_ID is."],
  [{ PUBLIC_URL, GOOGLE_CLIENT_ID: "a" }, "GOOGLE_CLIENT_SECRET must be set too"],
  [{ PUBLIC_URL, DISCORD_CLIENT_SECRET: "a" }, "DISCORD_TOKEN must be set too"],
  [{ SLACK_SIGN_IN: "true" }, "SLACK_CLIENT_ID must be set too"],
  [{ ...MANY_WORKSPACES, ...ONE_WORKSPACE }, "not both"],
  [{ SIGN_UP: "yes" }, "SIGN_UP must be one of closed, open"],
])("names what is wrong (%#)", (variables, message) => {
  expect(() => readSettings(variables)).toThrow(message);
});

it("keeps a client secret out of the log", () => {
  expect(secretsOf(readSettings(OIDC))).toEqual(["oidc-secret"]);
});

it("warns of private hosts only when strangers can sign up", () => {
  const warnings = (more: object) =>
    signInWarnings(readSettings({ ...OIDC, ALLOW_PRIVATE_HOSTS: "wiki.internal", ...more })).map(({ text }) => text);
  expect(warnings({})).toEqual([]);
  expect(warnings({ SIGN_UP: "open", ALLOW_PRIVATE_HOSTS: "" })).toEqual([]);
  expect(warnings({ SIGN_UP: "open" })).toEqual([expect.stringContaining("anyone who signs up can read")]);
  expect(warnings({ SIGN_UP: "open", ALLOWED_SERVERS: "1" })).toEqual([expect.stringContaining("has no effect")]);
});

it("starts a Discord bot that has a client secret and no reader, and says that the secret is unused", () => {
  const DISCORD_TOKEN = `${btoa("123456789012345678")}.abcdef.abcdefghijklmnopqrstuvwxyz0`;
  const settings = readSettings({ DISCORD_TOKEN, DISCORD_CLIENT_SECRET: "a-secret" });
  expect(configuredProviders(settings)).toEqual([]);
  expect(signInWarnings(settings)).toMatchObject([{ text: expect.stringContaining("has no effect") }]);
});

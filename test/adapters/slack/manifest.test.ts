import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv } from "ajv";
import { expect, it } from "vitest";
import { createAppLink, slackManifest } from "../../../adapters/slack/manifest.ts";
import { catalog as programCatalog } from "../../../commands/table.ts";
import { ScriptedBot } from "../scripted-bot.ts";

const catalog = new ScriptedBot();
const schemas = process.env.FEEDKEEP_SCHEMAS;
const asJson = (manifest: object) => JSON.parse(JSON.stringify(manifest));

it("makes one prefixed slash command of each first word", () => {
  expect(asJson(slackManifest(catalog, { commandPrefix: "fk-" })).features.slash_commands).toMatchObject([
    { command: "/fk-follow", usage_hint: "url [channel:…]", should_escape: true },
    { command: "/fk-feedkeep", usage_hint: "help | import" },
  ]);
});

it("points Slack at the public address in place of Socket Mode", () => {
  const manifest = asJson(slackManifest(catalog, { commandPrefix: "", publicUrl: "https://example.com/" }));
  const request_url = "https://example.com/slack/events";
  expect(manifest).toMatchObject({
    oauth_config: { redirect_urls: ["https://example.com/slack/oauth_redirect"] },
    settings: { socket_mode_enabled: false, interactivity: { request_url }, event_subscriptions: { request_url } },
  });
});

it("fills Slack's create-app page with the manifest", () => {
  const manifest = slackManifest(catalog, { commandPrefix: "" });
  expect(JSON.parse(new URL(createAppLink(manifest)).searchParams.get("manifest_json")!)).toEqual(asJson(manifest));
});

it.runIf(schemas).for([undefined, "https://example.com"])(
  "fits Slack's published schema (address: %s)",
  (publicUrl) => {
    const schema = JSON.parse(readFileSync(join(schemas!, "slack-manifest.schema.1.0.0.json"), "utf8"));
    const ajv = new Ajv({ strict: false, validateFormats: false, validateSchema: false, unicodeRegExp: false });
    for (const each of [catalog, programCatalog]) {
      ajv.validate(schema, asJson(slackManifest(each, { commandPrefix: "", publicUrl })));
      expect(ajv.errors).toBeNull();
    }
  },
);

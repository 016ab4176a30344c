import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { afterAll, beforeAll, expect, it } from "vitest";
import { createSlack } from "../../../adapters/slack/platform.ts";
import { say } from "../../../src/chat/message.ts";
import { startFakeSlack } from "../../fakes/slack/index.ts";
import { until } from "../../until.ts";
import { outgoing, ScriptedBot } from "../scripted-bot.ts";
import { options, panel, reply } from "./script.ts";

const slack = await startFakeSlack();
const server = createServer(
  (request, response) => platform.handleRequest(request, response) || response.writeHead(404).end(),
);
await once(server.listen(0, "127.0.0.1"), "listening");
const publicUrl = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

const stored = new Map<string, string>();
const installations = {
  get: async (team: string) => stored.get(team) ?? null,
  set: async (team: string, json: string) => void stored.set(team, json),
  delete: async (team: string) => void stored.delete(team),
};
const oauth = { ...slack.oauth, stateSecret: "a state secret", publicUrl, installations };
const settings = { ...options, apiUrl: slack.tokens.apiUrl, oauth };
const platform = createSlack(settings);
const bot = new ScriptedBot();
bot.home = async () => panel("Home");

beforeAll(async () => {
  void platform.listen(bot);
  await until("the bot to start", async () => (await fetch(`${publicUrl}/slack/events`)).status === 405);
  for (const elsewhere of [false, true]) expect((await slack.install(publicUrl, { elsewhere })).status).toBe(200);
});

afterAll(async () => {
  await platform.close();
  await slack.close();
  server.close();
  expect(slack.violations).toEqual([]);
});

it("answers in each workspace, and sends there from a process that does not listen", async () => {
  const worker = createSlack(settings);
  for (const seat of [slack.seat(), slack.seat({ elsewhere: true })]) {
    bot.script(seat, (_, { account }) => reply(say(account.server)));
    await worker.sender.send(seat.channel, outgoing(panel("Post").blocks));
    expect((await seat.command("following")).text).toBe(seat.channel.server);
    expect((await seat.click(seat.posts()[0]!, "message")).text).toBe(seat.channel.server);
    expect((await seat.click(await slack.home(seat), "message")).text).toBe(seat.channel.server);
  }
});

it("gives a person no rights in the other workspace", async () => {
  const [seat, other] = [slack.seat(), slack.seat({ elsewhere: true })];
  expect(await platform.directory(seat.account).rights(other.channel)).toMatchObject({ view: false });
  expect(await platform.directory(other.account).rights(other.channel)).toMatchObject({ view: true });
});

it("turns away a request that Slack did not sign", async () => {
  const headers = { "x-slack-request-timestamp": `${Math.floor(Date.now() / 1000)}`, "x-slack-signature": "v0=00" };
  expect((await fetch(`${publicUrl}/slack/events`, { method: "POST", headers, body: "command=/follow" })).status).toBe(
    401,
  );
});

it("installs nothing for a browser that did not begin the flow", async () => {
  const before = slack.calls.length;
  expect((await fetch(`${publicUrl}/slack/oauth_redirect?code=T0002&state=made-up`)).ok).toBe(false);
  expect(slack.calls.slice(before)).not.toContain("oauth.v2.access");
});

it("leaves other paths to the program", async () => {
  expect((await fetch(`${publicUrl}/healthz`)).status).toBe(404);
});

it("forgets a workspace that uninstalls the app, and serves it again once it is back", async () => {
  const { channel } = slack.seat({ elsewhere: true });
  await slack.uninstall({ elsewhere: true });
  await until("both notices", () => bot.events.filter(({ kind }) => kind === "access-lost").length === 2);
  expect([...stored.keys()]).toEqual(["T0001"]);
  expect(await platform.sender.send(channel, outgoing("Hello"))).toMatchObject({ kind: "gone" });
  await slack.install(publicUrl, { elsewhere: true });
  expect(bot.events.at(-1)).toEqual({ kind: "access-restored", platform: "slack", server: channel.server });
  expect(await platform.sender.send(channel, outgoing("Hello"))).toMatchObject({ kind: "sent" });
});

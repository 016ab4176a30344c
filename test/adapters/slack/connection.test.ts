import { describe, expect, it, type TestContext } from "vitest";
import { createSlack } from "../../../adapters/slack/platform.ts";
import { checkSlackTokens } from "../../../adapters/slack/tokens.ts";
import { say } from "../../../src/chat/message.ts";
import { createLog } from "../../../src/log.ts";
import { startFakeSlack } from "../../fakes/slack/index.ts";
import { until } from "../../until.ts";
import { ScriptedBot } from "../scripted-bot.ts";
import { options, reply } from "./script.ts";

async function start({ onTestFinished }: TestContext, tokens = {}) {
  const slack = await startFakeSlack();
  const lines: string[] = [];
  const log = createLog("trace", [], { write: (line) => void lines.push(line) });
  const platform = createSlack({ ...options, ...slack.tokens, ...tokens, log });
  onTestFinished(async () => {
    await platform.close();
    await slack.close();
  });
  return { slack, platform, lines, bot: new ScriptedBot() };
}

describe.concurrent("the connection", () => {
  it("is made once Slack can be reached, and again after an outage, a fault and a refresh", async (context) => {
    const { slack, platform, lines, bot } = await start(context);
    const connections = () => lines.filter((line) => line.includes("Connected to Slack")).length;
    await slack.setDown(true);
    void platform.listen(bot);
    await until("a failed attempt", () => lines.some((line) => line.includes("keeps trying")));
    await slack.setDown(false);
    await until("a connection", () => connections() === 1);
    slack.failCalls("apps.connections.open", "internal_error");
    await slack.setDown(true);
    await slack.setDown(false);
    await until("a second connection", () => connections() === 2);
    slack.askToReconnect();
    await until("a third connection", () => connections() === 3);
    expect((await slack.seat().type("/follow private-words")).text).toBe("Done.");
    expect(lines.join()).not.toMatch(/xoxb-|xapp-|private-words|hooks/);
  });

  it("takes commands on the old socket until a refresh has opened the new one", async (context) => {
    const { slack, platform, lines, bot } = await start(context);
    const connections = () => lines.filter((line) => line.includes("Connected to Slack")).length;
    void platform.listen(bot);
    await until("a connection", () => connections() === 1);
    slack.failCalls("apps.connections.open", "internal_error");
    slack.askToReconnect();
    await until("a failed attempt", () => lines.some((line) => line.includes("took no connection")));
    expect(slack.connected()).toBe(true);
    expect((await slack.seat().type("/follow")).text).toBe("Done.");
    await until("a second connection", () => connections() === 2);
    expect((await slack.seat().type("/follow")).text).toBe("Done.");
  });

  it.for([
    ["SLACK_BOT_TOKEN", { botToken: "xoxb-wrong" }],
    ["SLACK_APP_TOKEN", { appToken: "xapp-wrong" }],
  ] as const)("is given up at once when %s is wrong", async ([setting, tokens], context) => {
    const { slack, platform, bot } = await start(context, tokens);
    await expect(platform.listen(bot)).rejects.toThrow(`Slack rejected ${setting} (invalid_auth).`);
    expect(slack.calls.filter((method) => method === "auth.test")).toHaveLength(1);
  });

  it("closes after the answers in flight are given", async (context) => {
    const { slack, platform, bot } = await start(context);
    const listening = platform.listen(bot);
    const seat = slack.seat();
    bot.script(seat, async (_, { directory }) => {
      void platform.close();
      return reply(say(`In ${await directory.describe(seat.channel).then((info) => info?.kind)}`));
    });
    void seat.command("following");
    await listening;
    expect(seat.seen()).toMatchObject([{ text: "In text" }]);
    await until("the socket to close", () => !slack.connected());
  });

  it("closes while Slack cannot be reached", async (context) => {
    const { slack, platform, lines, bot } = await start(context);
    await slack.setDown(true);
    const listening = platform.listen(bot);
    await until("a failed attempt", () => lines.length > 0);
    await platform.close();
    await expect(listening).resolves.toBeUndefined();
  });

  it("reports that the app was uninstalled", async (context) => {
    const { slack, platform, bot } = await start(context);
    void platform.listen(bot);
    await until("a connection", slack.connected);
    await slack.uninstall();
    const event = await until("the news", () => bot.events[0]);
    expect(event).toEqual({ kind: "access-lost", platform: "slack", server: "T0001", reason: expect.any(String) });
  });
});

describe.concurrent("checking tokens", () => {
  it("names the workspace and the scopes that are missing", async (context) => {
    const { slack } = await start(context);
    slack.revokeScope("files:read");
    expect(await checkSlackTokens(slack.tokens)).toMatchObject({
      bot: { kind: "ok", team: { name: "Team One" }, missingScopes: ["files:read"] },
      app: { kind: "ok" },
    });
  });

  it("recognises swapped tokens", async (context) => {
    const { botToken, appToken, apiUrl } = (await start(context)).slack.tokens;
    expect(await checkSlackTokens({ botToken: appToken, appToken: botToken, apiUrl })).toMatchObject({
      bot: { kind: "bad", reason: expect.stringContaining("belongs in SLACK_APP_TOKEN") },
      app: { kind: "bad", reason: expect.stringContaining("belongs in SLACK_BOT_TOKEN") },
    });
  });

  it("blames no token for an outage", async (context) => {
    const { slack } = await start(context);
    await slack.setDown(true);
    expect(await checkSlackTokens(slack.tokens)).toMatchObject({
      bot: { kind: "unreachable" },
      app: { kind: "unreachable" },
    });
  });
});

import { readFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { SCOPES } from "../../../adapters/slack/manifest.ts";
import { guide } from "../../../bin/setup/guide.ts";
import { setUpMail } from "../../../bin/setup/mail.ts";
import { Cancelled, type Prompter } from "../../../bin/setup/prompter.ts";
import { readSettings } from "../../../src/settings/settings.ts";
import { startMailServer } from "../../adapters/mail/server.ts";
import { type FakeDiscord, startFakeDiscord } from "../../fakes/discord/index.ts";
import { type FakeSlack, startFakeSlack } from "../../fakes/slack/index.ts";

let discord: FakeDiscord;
let slack: FakeSlack;
beforeAll(async () => {
  [discord, slack] = await Promise.all([startFakeDiscord(), startFakeSlack()]);
});
afterAll(() => Promise.all([discord.close(), slack.close()]));

/** Gives the answers in turn, and presses Ctrl-C when they run out. */
async function walk(answers: (string | boolean)[], before: Record<string, string> = {}, dialog = guide) {
  const said: string[] = [];
  const links: URL[] = [];
  const saved = { ...before };
  const answer = async (question: string): Promise<any> => {
    said.push(question);
    if (answers.length === 0) throw new Cancelled();
    return answers.shift();
  };
  const ask: Prompter = {
    say: (_, ...paragraphs) => void said.push(...paragraphs),
    link: (url) => void links.push(new URL(url)),
    during: (_, work) => work,
    ...{ choose: answer, confirm: answer, secret: answer, text: answer },
  };
  const connected = await dialog({
    ask,
    variables: { DISCORD_API_URL: discord.apiUrl, SLACK_API_URL: slack.tokens.apiUrl, ...before },
    save(changes) {
      for (const [name, value] of Object.entries(changes)) {
        if (value === null) delete saved[name];
        else saved[name] = value;
      }
    },
  }).catch((error) => (error instanceof Cancelled ? "cancelled" : Promise.reject(error)));
  expect(answers).toEqual([]);
  return { connected, said: said.join("\n"), links, saved };
}

const slackPair = () => ({ SLACK_BOT_TOKEN: slack.tokens.botToken, SLACK_APP_TOKEN: slack.tokens.appToken });

it("listens on the port of a reader's address on this machine, unless a port is set", async () => {
  const PUBLIC_URL = "http://localhost:8080";
  expect((await walk(["reader", PUBLIC_URL])).saved).toEqual({ PUBLIC_URL, PORT: "8080" });
  expect((await walk(["reader", PUBLIC_URL], { PORT: "81" })).saved).toEqual({ PUBLIC_URL, PORT: "81" });
});

it("sets the web reader up alone, asking again after a wrong answer, and never saves half a provider", async () => {
  const answers = [
    "reader",
    "feeds",
    "https://feeds.example.com",
    "oidc",
    "http://id.example.com",
    "https://id.example.com",
    "abc",
  ];
  expect((await walk([...answers])).saved).toEqual({ PUBLIC_URL: "https://feeds.example.com" });
  const { connected, said, saved } = await walk([...answers, "", "xyz", "closed"]);
  expect(connected).toBe(true);
  expect(said).toMatch(/port 3000\. Have a reverse proxy[\s\S]*feedkeep sign-in/);
  expect(readSettings(saved)).toMatchObject({
    OIDC_ISSUER: "https://id.example.com",
    OIDC_CLIENT_ID: "abc",
    OIDC_CLIENT_SECRET: "xyz",
  });
});

describe("setting up Discord", () => {
  it("takes a token pasted with quotes and a Bot prefix, and gives the invite link", async () => {
    const { connected, saved, links, said } = await walk(["discord", ` "Bot ${discord.token}" `, "on"]);
    expect([connected, saved]).toEqual([true, { DISCORD_TOKEN: discord.token }]);
    expect(Object.fromEntries(links[0]!.searchParams)).toEqual({
      client_id: discord.applicationId,
      scope: "bot applications.commands",
      permissions: "309775780864",
    });
    expect(said).not.toContain(discord.token);
  });

  it("names what was pasted in place of the token, and sends none of it to Discord", async () => {
    const requests = discord.requests.length;
    const { said, saved } = await walk(["discord", "123456789012345678", "ab".repeat(32), "x".repeat(32), "xoxb-1"]);
    expect(said).toMatch(/Application ID[\s\S]*Public Key[\s\S]*Client Secret[\s\S]*Slack token/);
    expect([saved, discord.requests.length]).toEqual([{}, requests]);
  });

  it("replaces a saved token that Discord rejects", async () => {
    const { said, saved } = await walk(["discord", "also.not.right", discord.token, "on"], { DISCORD_TOKEN: "a.b.c" });
    expect(said.match(/Discord rejected/g)).toHaveLength(2);
    expect(saved).toEqual({ DISCORD_TOKEN: discord.token });
  });

  it("saves a token unchecked during an outage, when asked to", async () => {
    const down = await startFakeDiscord();
    await down.close();
    const { said, saved } = await walk(["discord", down.token, "retry", "keep"], { DISCORD_API_URL: down.apiUrl });
    expect(said.match(/cannot be reached/g)).toHaveLength(2);
    expect(saved.DISCORD_TOKEN).toBe(down.token);
  });

  it("connects nothing when the token is skipped", async () => {
    expect(await walk(["discord", "", "skip"])).toMatchObject({ connected: false, saved: {} });
  });
});

describe("setting up Slack", () => {
  it("has a reason for each scope in the manual", () => {
    const manual = readFileSync("docs/setup.md", "utf8");
    expect(SCOPES.filter((scope) => !manual.includes(`\`${scope}\``))).toEqual([]);
  });

  it("fills the manifest in with the prefix, and takes the tokens in either order", async () => {
    const { botToken, appToken } = slack.tokens;
    const { saved, links, said } = await walk(["slack", "no way", "/FK-", `“${botToken}”`, "xoxp-1", appToken]);
    expect(saved).toEqual({ ...slackPair(), SLACK_COMMAND_PREFIX: "fk-" });
    const manifest = JSON.parse(links[0]!.searchParams.get("manifest_json")!);
    expect(manifest.features.slash_commands.map(({ command }) => command)).toContain("/fk-follow");
    expect(said).toMatch(/A prefix must be[\s\S]*That is the bot token[\s\S]*a user token[\s\S]*type \/fk-follow/);
  });

  it("puts right a saved pair that was swapped", async () => {
    const swapped = { SLACK_BOT_TOKEN: slack.tokens.appToken, SLACK_APP_TOKEN: slack.tokens.botToken };
    expect((await walk(["slack", true], swapped)).saved).toEqual(slackPair());
  });

  it("leaves settings that the bot accepts when stopped half way, and goes on from there", async () => {
    const stopped = await walk(["both", discord.token, "on", "", slack.tokens.appToken]);
    expect([stopped.connected, readSettings(stopped.saved).DISCORD_TOKEN]).toEqual(["cancelled", discord.token]);
    const resumed = await walk(["slack", true, slack.tokens.botToken], stopped.saved);
    expect(resumed.saved).toEqual({ DISCORD_TOKEN: discord.token, ...slackPair() });
  });

  it("offers to let the workspace in when ALLOWED_SERVERS shuts it out", async () => {
    const { saved } = await walk(["slack", true, true], { ...slackPair(), ALLOWED_SERVERS: "123" });
    expect(saved.ALLOWED_SERVERS).toBe(`123,${slack.seat().channel.server}`);
  });
});

describe("setting up e-mail", () => {
  const password = "p@ss/#'$ word";

  it("asks again after a wrong answer, and saves a URL that carries any password", async () => {
    const server = await startMailServer({ password });
    const { port } = new URL(server.url);
    const answers = (secret: string) => ["127.0.0.1", port, "bot@example.com", secret, "feeds@example.com"];
    const { saved, said } = await walk(
      ["smtp://x", ...answers("wrong"), "change", ...answers(password)],
      {},
      setUpMail,
    );
    await server.close();
    expect(said).toMatch(/name alone[\s\S]*user name and the password[\s\S]*lets Feedkeep in/);
    expect(said).not.toMatch(/SMTP_URL|%40/);
    expect(saved).toEqual({
      SMTP_URL: `smtp://bot%40example.com:p%40ss%2F%23%27%24%20word@127.0.0.1:${port}`,
      MAIL_FROM: "feeds@example.com",
    });
  });

  it("requires TLS of any other host, and keeps the password from one that has none", async () => {
    const server = await startMailServer({ password });
    // 0.0.0.0 reaches the test's server, and is no loopback address.
    const answers = ["0.0.0.0", new URL(server.url).port, "bot", password, "feeds@example.com", "keep"];
    const { saved, said } = await walk(answers, {}, setUpMail);
    await server.close();
    expect([server.seen.passwords, saved.SMTP_URL]).toEqual([[], expect.stringMatching(/\?requireTLS=true$/)]);
    expect(said).toContain("offers TLS");
  });
});

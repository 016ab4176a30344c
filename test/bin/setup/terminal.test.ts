import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { describe, expect, it, type TestContext } from "vitest";
import { EXECUTABLE, feedkeep } from "../../process.ts";
import { until } from "../../until.ts";
import { startSurroundings } from "../../world.ts";

const hasScript = spawnSync("script", ["--version"], { encoding: "utf8" }).stdout?.includes("util-linux");
const [DOWN, CTRL_C] = ["\x1b[B", "\x03"];

/** The built program on a pseudo-terminal, in an empty folder, with the fakes' addresses but no tokens. */
async function onTerminal({ onTestFinished }: TestContext, command = "") {
  const around = await startSurroundings();
  const { DISCORD_API_URL, SLACK_API_URL } = around.env;
  const line = `stty cols 100 rows 50; exec "${process.execPath}" "${EXECUTABLE}" ${command}`;
  const child = spawn("script", ["--quiet", "--return", "--command", line, "/dev/null"], {
    cwd: around.folder,
    env: { PATH: process.env.PATH, TERM: "xterm", DISCORD_API_URL, SLACK_API_URL },
  });
  onTestFinished(() => {
    child.kill();
    return around.close();
  });
  let output = "";
  child.stdout.setEncoding("utf8").on("data", (text) => {
    output += text;
  });
  const screen = () => stripVTControlCharacters(output);
  return {
    ...around,
    screen,
    file: join(around.folder, ".env"),
    status: once(child, "close").then(([status]) => status),
    async answer(prompt: string, keys: string) {
      await until(`“${prompt}” on the screen`, () => screen().includes(prompt));
      child.stdin.write(keys);
    },
  };
}

describe.concurrent("the set-up on a terminal", () => {
  it.skipIf(!hasScript)("is offered by a first start, hides the tokens, and goes on to run the bot", async (test) => {
    const { answer, discord, slack, connected, screen, file, status } = await onTerminal(test);
    const { botToken, appToken } = slack.tokens;
    await answer("Connect it now", "\r");
    await answer("Where should Feedkeep post?", `${DOWN}${DOWN}\r`);
    await answer("Paste the bot's token", `${discord.token}\r`);
    await answer("Go on", "\r");
    await answer("Prefix", "\r");
    await answer("Paste the app-level token", `${appToken}\r`);
    await answer("Paste the bot token", `${botToken}\r`);
    await connected();
    await answer("is starting", CTRL_C);

    expect(await status).toBe(0);
    expect(readFileSync(file, "utf8")).toBe(
      `DISCORD_TOKEN=${discord.token}\nSLACK_APP_TOKEN=${appToken}\nSLACK_BOT_TOKEN=${botToken}\n`,
    );
    expect(statSync(file).mode & 0o777).toBe(0o600);
    expect([discord.token, botToken, appToken].filter((token) => screen().includes(token))).toEqual([]);
  });

  it.skipIf(!hasScript)("stops on Ctrl-C and writes nothing", async (test) => {
    const { answer, screen, file, status } = await onTerminal(test, "setup");
    await answer("Where should Feedkeep post?", CTRL_C);
    expect([await status, existsSync(file)]).toEqual([130, false]);
    expect(screen()).toContain("To go on, run: feedkeep setup");
  });

  it("names the settings when there is no terminal", async () => {
    const { status, stderr } = await feedkeep({ folder: import.meta.dirname, env: {} }, "setup");
    expect([status, stderr]).toEqual([1, expect.stringMatching(/needs a terminal[\s\S]*DISCORD_TOKEN/)]);
  });
});

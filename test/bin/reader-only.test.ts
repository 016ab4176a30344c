import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { checkRole } from "../../bin/doctor/role.ts";
import { readSettings } from "../../src/settings/settings.ts";
import { clientOf, readerSettings } from "../adapters/web/client.ts";
import { freePort } from "../free-port.ts";
import { feedkeep, spawnFeedkeep } from "../process.ts";
import { startSite } from "../site.ts";
import { until } from "../until.ts";

const site = await startSite();
const root = mkdtempSync(join(tmpdir(), "feedkeep-"));
afterAll(async () => {
  await site.close();
  rmSync(root, { recursive: true });
});

async function place() {
  const provider = {
    OIDC_ISSUER: `http://127.0.0.1:${await freePort()}`,
    OIDC_CLIENT_ID: "id",
    OIDC_CLIENT_SECRET: "a-secret",
  };
  const polling = { ALLOW_PRIVATE_HOSTS: "127.0.0.1", POLL_INTERVAL: "1s", POLL_INTERVAL_MAX: "1s" };
  return { folder: mkdtempSync(join(root, "bot-")), env: { ...(await readerSettings()), ...provider, ...polling } };
}

describe.concurrent("the reader with no chat platform", () => {
  it("runs without input, lets a guest in, polls their feed, and names no chat command", async ({
    expect,
    onTestFinished,
  }) => {
    const here = await place();
    const bot = spawnFeedkeep(here);
    onTestFinished(() => void bot.process.kill("SIGKILL"));
    bot.process.stdin?.end();
    await until("the start", () => bot.output.stderr.includes("with no chat platform"), 30);
    const client = clientOf(here.env);
    const pages = [await client.request("/"), await client.request("/privacy")];
    const first = await feedkeep(here, "sign-in", "Ada");
    expect(first.stderr).toContain("a new library for ada");
    await client.post(first.stdout.trim());
    for (const path of ["/", "/?view=later", "/following", "/account", "/account/erase"])
      pages.push(await client.request(path));
    for (const page of pages)
      expect(page.texts("main").join()).not.toMatch(/\bchat\b|\ba channel|\/feedkeep|\/follow\b/i);

    const feed = site.feed();
    await client.post("/following", { address: feed.url });
    const entry = feed.add();
    const again = clientOf(here.env);
    await again.post((await feedkeep(here, "sign-in", "ada")).stdout.trim());
    await expect.poll(() => again.titles("/"), { interval: 300, timeout: 20_000 }).toContain(entry.title);
    expect(await bot.kill("SIGTERM")).toMatchObject({ status: 0, stdout: "" });
  });

  it("still ends with its piped input", async () => {
    const bot = spawnFeedkeep(await place());
    bot.process.stdin?.end("/feedkeep reader\n");
    expect(await bot.ended).toMatchObject({ status: 0, stdout: expect.stringContaining("/sign-in/") });
  });

  it("prints no link that ALLOWED_SERVERS would shut out", async () => {
    const { folder, env } = await place();
    const ended = await feedkeep({ folder, env: { ...env, ALLOWED_SERVERS: "1" } }, "sign-in", "ada");
    expect(ended).toMatchObject({ status: 1, stdout: "", stderr: expect.stringContaining("/feedkeep reader") });
  });

  it("is no fault to the doctor, unless it has no provider or admits nobody", async () => {
    const { env } = await place();
    const levelWith = (variables: Record<string, string>) => checkRole(readSettings(variables), {})[0]?.level;
    const cases = [env, { PUBLIC_URL: env.PUBLIC_URL }, { ...env, ALLOWED_SERVERS: "1" }];
    expect(cases.map(levelWith)).toEqual(["ok", "problem", "problem"]);
  });
});

// The bot overrides or listens to private parts of these packages, which any release may change. A global install has no
// lock file, so package.json pins them. Before raising a pin, compare the changed file with the code that relies on it.
import { hash } from "node:crypto";
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";

const read = (path: string) => readFileSync(new URL(`../${path}`, import.meta.url), "utf8");
const { dependencies } = JSON.parse(read("package.json"));
const { packages } = JSON.parse(read("package-lock.json"));

const INTERNALS = [
  ["bullmq", "dist/esm/postgres/postgres-queue-backend.js", "src/jobs/bullmq/backend.ts", "63c4684f9162"],
  ["bullmq", "dist/esm/postgres/postgres-connection.js", "src/jobs/bullmq/backend.ts", "ca683daee886"],
  ["discord.js", "src/client/websocket/WebSocketManager.js", "adapters/discord/gateway/shards.ts", "befe80cef790"],
  ["@discordjs/ws", "dist/index.js", "adapters/discord/gateway/shards.ts", "005413b3b11e"],
  ["@slack/socket-mode", "dist/src/SocketModeClient.js", "adapters/slack/incoming/refresh.ts", "426945dcd9bf"],
] as const;

describe.each(INTERNALS)("%s, %s", (name, file, user, tried) => {
  it("is pinned, and installed only once", () => {
    const copies = Object.keys(packages).filter((path) => path.endsWith(`node_modules/${name}`));
    expect(copies.map((path) => packages[path].version)).toEqual([dependencies[name]]);
  });

  it(`is as it was when ${user} was tried with it`, () => {
    expect(hash("sha256", read(`node_modules/${name}/${file}`)).slice(0, 12)).toBe(tried);
  });
});

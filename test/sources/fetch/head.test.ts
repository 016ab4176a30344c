import { randomBytes } from "node:crypto";
import { gzipSync } from "node:zlib";
import { afterAll, expect, it } from "vitest";
import { fetcherFor } from "../../../bin/fetcher.ts";
import { readSettings } from "../../../src/settings/settings.ts";
import { startSite } from "../../site.ts";

const site = await startSite();
const fetcher = fetcherFor(readSettings({ ALLOW_PRIVATE_HOSTS: "127.0.0.1/32" }));
const guarded = fetcherFor(readSettings({}));
afterAll(async () => {
  await Promise.all([fetcher.close(), guarded.close()]);
  site.close();
});

async function headOf(headers: Record<string, string>, body: string | Buffer): Promise<string> {
  const result = await fetcher.fetchHead(site.serve((_, response) => response.writeHead(200, headers).write(body)));
  if (result.kind === "failed") throw new Error(result.message);
  return Buffer.from(result.bytes).toString();
}

it("reads the head of a page that is declared too large and never ends", async () => {
  expect(await headOf({ "content-length": "900000000" }, "<head>a</head>")).toBe("<head>a</head>");
});

it("reads nothing of a file that is no page", async () => {
  expect(await headOf({ "content-type": "video/mp4" }, "film")).toBe("");
});

it("reads only the start of a page that is compressed unasked", async () => {
  const page = `<head>a</head>${randomBytes(1_500_000).toString("base64")}`;
  const start = await headOf({ "content-encoding": "gzip" }, gzipSync(page, { level: 1 }));
  expect([start.slice(0, 14), start.length < page.length]).toEqual(["<head>a</head>", true]);
});

it("asks no private address", async () => {
  let requests = 0;
  const url = site.serve((_, response) => response.end(String(++requests)));
  expect([await guarded.fetchHead(url), requests]).toMatchObject([{ cause: "private" }, 0]);
});

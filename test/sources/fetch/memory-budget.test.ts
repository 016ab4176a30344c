import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { createByteSemaphore } from "../../../src/sources/fetch/body/byte-semaphore.ts";
import { createClient } from "../../../src/sources/fetch/client.ts";
import { until } from "../../until.ts";
import { FEED, respond, startSite } from "../site.ts";

it("lets the oldest lease outgrow the capacity, and serves the others in order", async () => {
  const begin = createByteSemaphore(10);
  const [first, second, third] = [begin(), begin(), begin()];
  expect([first.resize(5), second.resize(5)]).toEqual([undefined, undefined]);
  const granted: string[] = [];
  const waits = [
    third.resize(1)!.then(() => granted.push("third")),
    second.resize(9)!.then(() => granted.push("second")),
  ];
  expect(first.resize(50)).toBeUndefined();
  first.release();
  await Promise.all(waits);
  expect(granted).toEqual(["second", "third"]);
});

it("makes huge responses wait for each other, off their clocks, while small ones pass", async () => {
  const huge = Buffer.alloc(35e6, " ");
  const site = await startSite({
    "/packed": respond(200, {}, gzipSync(huge, { level: 1 })),
    "/plain": respond(200, {}, huge),
    "/small": FEED,
    "/hangs": () => {},
  });
  const limits = { hostConcurrency: 8, maxBytes: 40e6, timeoutMs: 2000 };
  const client = createClient({ userAgent: "test", allowPrivateHosts: ["127.0.0.1"], proxy: {}, ...limits });
  const get = (path: string): Promise<any> => client.get(site.origin + path, "feed");
  const held = await get("/packed");
  const sizes: number[] = [];
  const waiting = ["/packed", "/plain", "/plain"].map(async (path) => {
    const response = await get(path);
    sizes.push(response.bytes?.length);
    response.release?.();
  });
  await until("the requests", () => site.requests.length === 4);
  expect([String((await get("/small")).bytes), (await get("/hangs")).cause, sizes]).toEqual([FEED, "timeout", []]);
  held.release();
  await Promise.all(waiting);
  expect(sizes).toEqual([35e6, 35e6, 35e6]);
  await client.close();
});

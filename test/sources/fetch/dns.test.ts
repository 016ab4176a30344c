import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { parseSearchList } from "../../../src/sources/fetch/dns/system-files.ts";
import { until } from "../../until.ts";
import { check, FEED, newFetcher, respond, startSite } from "../site.ts";
import { startNameServer } from "./name-server.ts";

const HERE = ["127.0.0.1"];

async function setUp(reply: Parameters<typeof startNameServer>[0], { ttl = 300, ...dns }: any = {}) {
  const site = await startSite({ "/": respond(200, { connection: "close" }, FEED) });
  const server = await startNameServer(reply, ttl);
  const fetcher = newFetcher({ allowPrivateHosts: ["127.0.0.1", "::1"], dns: { ...server.options, ...dns } });
  async function outcome(name: string): Promise<string> {
    const { kind, cause } = await check(fetcher, `http://${name}:${site.port}/`);
    return cause ?? kind;
  }
  return { site, server, fetcher, outcome };
}

describe("names", () => {
  it("that are dead or slow delay no other", async () => {
    let answerSlowName = (_: string[]) => {};
    const slowAnswer = new Promise<string[]>((resolve) => (answerSlowName = resolve));
    const { outcome, server } = await setUp(
      (name) => (name.startsWith("dead") ? "silence" : name === "slow.test" ? slowAnswer : HERE),
      { timeoutMs: 60_000 },
    );
    const ended: string[] = [];
    for (let n = 0; n < 100; n++) void outcome(`dead${n}.test`).then((cause) => ended.push(cause));
    const slow = outcome("slow.test");
    await until("the slow name's query", () => server.asked.includes("slow.test"));
    expect([await outcome("live.test"), ended]).toEqual(["feed", []]);
    answerSlowName(HERE);
    expect(await slow).toBe("feed");
  });

  it.each(["silence", "servfail"] as const)("that meet %s fail alone, after two retries", async (reply) => {
    const systemLookup = async () => HERE;
    const { outcome, server } = await setUp((name) => (name === "a.test" ? reply : HERE), {
      timeoutMs: 1000,
      systemLookup,
    });
    expect([await outcome("a.test"), await outcome("a.test")]).toEqual(["dns", "dns"]);
    expect(server.asked.filter((name) => name === "a.test")).toHaveLength(3);
  });

  it("are asked of the next server when the first is silent, and of that one from then on", async () => {
    const [silent, working] = [await startNameServer(() => "silence"), await startNameServer(() => HERE)];
    const servers = [...silent.options.servers, ...working.options.servers];
    const { outcome } = await setUp(() => "silence", { servers, timeoutMs: 2000 });
    expect([await outcome("a.test"), await outcome("b.test")]).toEqual(["feed", "feed"]);
    expect(silent.asked).toEqual(["a.test"]);
  });

  it("share a lookup, and are cached whether they exist or not", async () => {
    const { outcome, server } = await setUp((name) => (name === "a.test" ? HERE : "unknown"));
    for (const _ of [1, 2]) {
      expect(await Promise.all(["a.test", "a.test", "b.test"].map(outcome))).toEqual(["feed", "feed", "network"]);
    }
    expect(server.asked).toEqual(["a.test", "b.test"]);
  });

  it("are looked up again after their TTL, and refused when they then lead to a private address", async () => {
    let addresses = HERE;
    const { outcome } = await setUp(() => addresses, { ttl: 1 });
    expect(await outcome("a.test")).toBe("feed");
    addresses = ["127.0.0.2"];
    await until("the new address to be refused", async () => (await outcome("a.test")) === "private");
  });

  it("come from the hosts file, also after it changes", async () => {
    const folder = mkdtempSync(join(tmpdir(), "feedkeep-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const hostsFile = join(folder, "hosts");
    writeFileSync(hostsFile, "127.0.0.1 one.test Alias # two.test\r\n");
    const { outcome } = await setUp(() => "unknown", { hostsFile });
    expect(await Promise.all(["one.test", "alias", "two.test"].map(outcome))).toEqual(["feed", "feed", "network"]);
    writeFileSync(hostsFile, "127.0.0.1 two.test\n");
    await until("the new name", async () => (await outcome("two.test")) === "feed");
  });

  it.each([
    ["hub", ["hub.a.test", "hub.b.test"]],
    ["x.hub", ["x.hub.a.test", "x.hub.b.test"]],
    ["x.y.hub", ["x.y.hub", "x.y.hub.a.test", "x.y.hub.b.test"]],
    ["hub.b.test.", ["hub.b.test"]],
  ])("such as %s follow the search list", async (name, asked) => {
    const searchList = parseSearchList("search a.test b.test.\noptions edns0 ndots:2\n");
    const { outcome, server } = await setUp((full) => (full.endsWith(".b.test") ? HERE : "unknown"), { searchList });
    expect([await outcome(name), server.asked]).toEqual(["feed", asked]);
  });

  it("that name servers do not know are asked of the operating system", async () => {
    const { outcome } = await setUp((name) => (name === "nas.local" ? "servfail" : "unknown"), {
      systemLookup: async () => HERE,
    });
    expect(await Promise.all(["nas.local", "printer"].map(outcome))).toEqual(["feed", "feed"]);
  });

  it("work when IPv6 queries are dropped, or the IPv6 address is dead", async () => {
    const { outcome } = await setUp(
      (name, family) => (name === "a.test" && family === 6 ? "silence" : ["::1", ...HERE]),
      {
        timeoutMs: 600_000,
      },
    );
    expect(await Promise.all(["a.test", "b.test"].map(outcome))).toEqual(["feed", "feed"]);
  });

  it("work when only their second address does", async () => {
    const [site, { options }] = [await startSite({ "/": FEED }), await startNameServer(() => ["127.0.0.2", ...HERE])];
    const fetcher = newFetcher({ allowPrivateHosts: ["a.test"], dns: options });
    expect((await check(fetcher, `http://a.test:${site.port}/`)).kind).toBe("feed");
  });
});

describe("the bot is offline", () => {
  it.each(["silence", "servfail", "closed"] as const)("when all names meet %s, but uses old answers", async (how) => {
    let reply: any = HERE;
    const { outcome, server, site } = await setUp(() => reply, { ttl: 0, timeoutMs: 500 });
    expect(await outcome("old.test")).toBe("feed");
    if (how === "closed") server.stop();
    reply = how;
    expect(await Promise.all(["old.test", "new.test"].map(outcome))).toEqual(["feed", "offline"]);
    site.server.close();
    expect(await outcome("old.test")).toBe("offline");
  });

  it("when its proxy is down", async () => {
    const proxy = await startSite({});
    proxy.server.close();
    expect((await check(newFetcher({ proxy: { http: proxy.origin } }), proxy.origin)).cause).toBe("offline");
  });
});

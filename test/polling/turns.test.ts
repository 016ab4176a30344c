import { once } from "node:events";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import type { Core } from "../../src/core.ts";
import { importFeeds } from "../../src/follows/import.ts";
import { openBullJobs } from "../../src/jobs/bullmq/open.ts";
import { inProcessJobs } from "../../src/jobs/in-process.ts";
import { tick } from "../../src/jobs/scheduler.ts";
import { createLog } from "../../src/log.ts";
import { readStatus } from "../../src/maintenance/status.ts";
import { hostsAtOnce } from "../../src/polling/capacity.ts";
import { checkJob } from "../../src/polling/check-job.ts";
import { dueHostsReader } from "../../src/polling/due-hosts.ts";
import { readSettings } from "../../src/settings/settings.ts";
import { createHostLimiter } from "../../src/sources/fetch/host-limiter.ts";
import type { CheckResult, FetchFailure } from "../../src/sources/fetcher.ts";
import { openStore } from "../../src/store/open.ts";
import { newDatabase, noPostgres } from "../postgres/databases.ts";
import { memoryStore } from "../store/memory.ts";
import { until } from "../until.ts";

const urls = (count: number, make: (n: number) => string) => Array.from({ length: count }, (_, n) => make(n));
const hosts = (count: number, name: string) => urls(count, (n) => `https://${name}${n}.example/`);
const failed = (cause: FetchFailure["cause"]): FetchFailure => ({ kind: "failed", cause, message: `It is ${cause}.` });
const ORDINARY = "https://ordinary.example/";

/** The check job on a real database and queue, with a fetcher whose answers the test decides. */
async function startChecks({ postgres = false, atOnce = 16 } = {}) {
  const lines: string[] = [];
  const log = createLog("info", [], { write: (line: string) => void lines.push(line) });
  const url = postgres ? await newDatabase() : "";
  const store = postgres ? await openStore({ engine: "postgres", url }, log) : await memoryStore();
  const jobs = postgres ? await openBullJobs(url, log) : inProcessJobs(log);
  const settings = readSettings({});
  let release = () => {};
  const released = new Promise<undefined>((resolve) => {
    release = () => resolve(undefined);
  });
  onTestFinished(async () => {
    release();
    await jobs.stop();
    await store.close();
  });
  const fetcher = {
    async check(url: string): Promise<CheckResult> {
      checks.asked.push(url);
      const validators = { etag: null, lastModified: null, bodyHash: null };
      const feed = { title: null, site: null, entries: [] };
      return (await checks.answer(url)) ?? { kind: "feed", url, validators, freshForMs: null, feed };
    },
  };
  const newJob = () => checkJob({ store, jobs, settings, log, fetcher } as unknown as Core, { hosts: atOnce });
  let job = newJob();
  jobs.register(job);
  const checks = {
    store,
    lines,
    released,
    asked: [] as string[],
    answer: (_: string): Promise<FetchFailure | undefined> | FetchFailure | undefined => undefined,
    follow(server: string, list: string[]) {
      const feeds = list.map((url) => ({ url, title: null }));
      return importFeeds(store, { channel: { platform: "discord", server, id: `c${server}` }, feeds, spreadMs: 0 });
    },
    restart(allowedServers?: string[]) {
      settings.ALLOWED_SERVERS = allowedServers;
      job = newJob();
      jobs.register(job);
    },
    tick: () => tick([job], jobs),
    /** Checks every active feed once. */
    async round() {
      await store.db.updateTable("feeds").set({ nextCheckAt: 1 }).where("nextCheckAt", "is not", null).execute();
      await checks.tick();
      await jobs.idle();
    },
    feeds: () => store.db.selectFrom("feeds").selectAll().orderBy("id").execute(),
    failing: async () => (await checks.feeds()).filter(({ failures, error }) => failures || error).length,
  };
  return checks;
}

for (const postgres of [false, true]) {
  describe.skipIf(postgres && noPostgres)(postgres ? "through BullMQ" : "in the process", () => {
    it("checks another server's feed while one server's hosts all hang", async () => {
      const checks = await startChecks({ postgres });
      checks.answer = (url) => (url === ORDINARY ? undefined : checks.released);
      await checks.follow("1", hosts(100, "hanging"));
      await checks.tick();
      await until("the slots to fill", () => checks.asked.length === 12);
      await checks.follow("2", [ORDINARY]);
      await checks.tick();
      await until("the other server's feed", () => checks.asked.includes(ORDINARY));
      expect(checks.asked).toHaveLength(13);
    });

    it("gives the next connection of a host to the server that holds none", async () => {
      const checks = await startChecks({ postgres });
      const hanging: (() => void)[] = [];
      const wanted = "https://shared.example/wanted";
      let holding = true;
      checks.answer = () => (holding ? new Promise((end) => hanging.push(() => end(undefined))) : undefined);
      await checks.follow(
        "1",
        urls(60, (n) => `https://shared.example/${n}`),
      );
      await checks.tick();
      await until("the connections to fill", () => hanging.length === 4);
      await checks.follow("2", [wanted]);
      const now = performance.now.bind(performance);
      const later = vi.spyOn(performance, "now").mockImplementation(() => now() + 3000);
      holding = false;
      hanging.shift()!();
      await until("the next request", () => checks.asked[4]).finally(() => later.mockRestore());
      for (const end of hanging) end();
      expect(checks.asked[4]).toBe(wanted);
    });

    it("lets a crowded, slow host yield, and then finish", async () => {
      const checks = await startChecks({ postgres, atOnce: 1 });
      const crowded = urls(150, (n) => `https://crowded.example/${n}`);
      checks.answer = () => new Promise((end) => setTimeout(end, checks.asked.includes(ORDINARY) ? 0 : 200, undefined));
      await checks.follow("1", crowded);
      await checks.tick();
      await until("the crowded host", () => checks.asked[0]);
      await checks.follow("1", [ORDINARY]);
      await checks.tick();
      await until("every feed", () => checks.asked.length === 151);
      expect(new Set(checks.asked).size).toBe(151);
      expect(checks.asked.indexOf(ORDINARY)).toBeLessThan(150);
    });
  });
}

it("stops fetching for a server that is shut out, and resumes without a baseline", async () => {
  const checks = await startChecks();
  const [shutOut, shared, direct] = hosts(3, "site") as [string, string, string];
  await checks.follow("1", [shutOut, shared]);
  await checks.follow("2", [shared]);
  await checks.follow("", [direct]);
  await checks.round();
  checks.restart(["2"]);
  await checks.round();
  expect(checks.asked.slice(3).sort()).toEqual([shared, direct]);
  expect((await readStatus(checks.store.db, Date.now())).feeds).toMatchObject({ active: 2, due: 0 });
  expect((await checks.feeds())[0]).toMatchObject({ primed: 0 });
  checks.restart(["1", "2"]);
  await checks.round();
  expect(checks.asked.slice(5).sort()).toEqual([shutOut, shared, direct]);
});

it("checks the longest overdue first", async () => {
  const checks = await startChecks({ atOnce: 1 });
  const list = hosts(5, "site");
  await checks.follow("1", list);
  await checks.store.db
    .updateTable("feeds")
    .set((row) => ({ nextCheckAt: row(row.val(100), "-", row.ref("id")) }))
    .execute();
  await checks.tick();
  await until("every feed", () => checks.asked.length === 5);
  expect(checks.asked).toEqual(list.reverse());
});

it("lists a large backlog once, and after that only what has come due", async () => {
  const checks = await startChecks();
  await checks.follow("1", hosts(2500, "site"));
  await checks.store.db.updateTable("feeds").set({ nextCheckAt: 1 }).execute();
  const read = dueHostsReader(checks.store.db);
  expect(await read(Date.now() - 1)).toHaveLength(2500);
  await checks.follow("2", [ORDINARY]);
  expect(await read(Date.now())).toEqual([{ key: "ordinary.example", group: "2" }]);
});

it("puts a host's own request before a redirected crowd, which gives up waiting", async () => {
  const limit = createHostLimiter(1);
  const order: string[] = [];
  const request = (name: string, wait?: Promise<unknown>) => async () => {
    await wait;
    order.push(name);
    return { kind: "response" as const };
  };
  const first = limit("slow.example", () => request("first", impatient)());
  const patient = limit("slow.example", request("redirected"), {});
  const impatient: Promise<unknown> = limit("slow.example", request("impatient"), { maxWaitMs: 1 });
  await Promise.all([first, patient, limit("slow.example", request("own"))]);
  expect([order, await impatient]).toMatchObject([["first", "own", "redirected"], { cause: "crowded" }]);
});

it("keeps a connection for checks while the requests that people asked for hang", async () => {
  const limit = createHostLimiter(4);
  const { signal } = new AbortController();
  let hanging = 0;
  const hang = () => once(signal, `never ${hanging++}`) as Promise<never>;
  for (let n = 0; n < 10; n++) void limit("shared.example", hang, undefined, true);
  await until("the requests to hang", () => hanging >= 3);
  await limit("shared.example", async () => ({ kind: "response" as const }));
  expect(hanging).toBe(3);
});

it("postpones a check that was redirected to a crowded host, and counts no failure", async () => {
  const checks = await startChecks();
  checks.answer = () => failed("crowded");
  await checks.follow("1", [ORDINARY]);
  await checks.round();
  expect([await checks.failing(), (await checks.feeds())[0]!.nextCheckAt! > Date.now()]).toEqual([0, true]);
});

it.each([
  ["offline", 3],
  ["timeout", 30],
] as const)("blames no feed when all fail as %s, and logs the start and the end", async (cause, count) => {
  const checks = await startChecks();
  await checks.follow("1", hosts(count, "site"));
  await checks.round();
  checks.answer = () => failed(cause);
  await checks.round();
  await checks.round();
  expect(await checks.failing()).toBe(0);
  expect((await readStatus(checks.store.db, Date.now())).feeds.due).toBe(0);
  checks.answer = () => undefined;
  await checks.round();
  expect(checks.lines).toEqual([expect.stringContaining("own network"), expect.stringContaining("working again")]);
});

it.each([
  ["three feeds that are all dead", 3, []],
  ["many dead hosts while another answers", 12, [ORDINARY]],
])("blames %s", async (_, count, live) => {
  const checks = await startChecks();
  await checks.follow("1", [...hosts(count, "dead"), ...live]);
  await checks.round();
  checks.answer = (url) => (url === ORDINARY ? undefined : failed("network"));
  await checks.round();
  expect(await checks.failing()).toBe(count);
});

it("fits the hosts at once to the open files and the memory", () => {
  const [openFiles, memoryBytes] = [2 ** 20, 2 ** 33];
  const machines = [
    { openFiles, memoryBytes },
    { openFiles: 1024, memoryBytes },
    { openFiles, memoryBytes: 2 ** 27 },
  ];
  expect(machines.map((machine) => hostsAtOnce(4, machine))).toEqual([320, 128, 64]);
});

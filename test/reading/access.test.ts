import { expect, it } from "vitest";
import { terminalDirectory } from "../../adapters/terminal/directory.ts";
import type { Directory } from "../../src/chat/directory.ts";
import type { ChannelRef } from "../../src/chat/refs.ts";
import type { Core } from "../../src/core.ts";
import { importFeeds } from "../../src/follows/import.ts";
import { ensurePerson } from "../../src/people/people.ts";
import { recordServer } from "../../src/people/servers.ts";
import { createAccessLoader, RIGHTS_TTL_MS } from "../../src/reading/access.ts";
import { readSettings } from "../../src/settings/settings.ts";
import { silentLog } from "../log.ts";
import { memoryStore } from "../store/memory.ts";

const channelIn = (server: number): ChannelRef => ({ platform: "discord", server: String(server), id: `${server}0` });

/** Servers 1 to `count` have one channel each, and the person is in the first two. */
async function installation(count: number, variables = {}) {
  const store = await memoryStore();
  const feeds = [{ url: "https://example.com/feed", title: null }];
  for (let server = 1; server <= count; server++) {
    await importFeeds(store, { channel: channelIn(server), feeds, spreadMs: 0 });
  }
  const personId = await ensurePerson(store.db, { platform: "discord", server: "", id: "7" }, 0);
  const platform = { servers: ["1", "2"], hidden: "", down: false, asked: [] as string[] };
  const answer = async <T>(question: string, value: T) => {
    platform.asked.push(question);
    if (platform.down) throw new Error("Down");
    return value;
  };
  const directory: Directory = {
    ...terminalDirectory,
    isMember: (server) => answer(`server ${server}`, platform.servers.includes(server)),
    rights: ({ id }) => answer(`channel ${id}`, { view: id !== platform.hidden, post: false, manage: false }),
    describe: async ({ id }) => ({ name: id, kind: "text" }),
  };
  const platforms = new Map([["discord", { directory: () => directory }]]);
  const loadAccess = createAccessLoader({
    store,
    platforms,
    settings: readSettings(variables),
    log: silentLog,
  } as unknown as Core);
  async function access(now: number) {
    const { channels, unreachable, admitted } = await loadAccess(personId, now);
    return { names: channels.map(({ name }) => name), unreachable, admitted };
  }
  return { platform, access, visit: (server: number) => recordServer(store.db, personId, channelIn(server)) };
}

it("asks once a minute, and then stops showing a channel that was closed to the person", async () => {
  const { platform, access } = await installation(3);
  expect((await access(0)).names).toEqual(["#10", "#20"]);
  platform.hidden = "20";
  await access(RIGHTS_TTL_MS - 1);
  expect(platform.asked).toEqual(["server 1", "server 2", "server 3", "channel 10", "channel 20"]);
  expect((await access(RIGHTS_TTL_MS)).names).toEqual(["#10"]);
});

it("shows no channel while the platform cannot be asked, says so, and recovers", async () => {
  const { platform, access } = await installation(1);
  await access(0);
  platform.down = true;
  expect(await access(RIGHTS_TTL_MS)).toMatchObject({ names: [], unreachable: ["discord"] });
  platform.down = false;
  expect(await access(RIGHTS_TTL_MS * 1.5)).toMatchObject({ names: ["#10"], unreachable: [] });
});

it("asks only about the servers where the person used the reader, when there are many", async () => {
  const { platform, access, visit } = await installation(40);
  await visit(2);
  expect((await access(0)).names).toEqual(["#20"]);
  expect(platform.asked).toEqual(["server 2", "channel 20"]);
});

it("shows only allowed servers, and admits nobody who has left them", async () => {
  const { platform, access } = await installation(3, { ALLOWED_SERVERS: "2,3" });
  expect(await access(0)).toMatchObject({ names: ["#20"], admitted: true });
  platform.servers = ["1"];
  expect(await access(RIGHTS_TTL_MS)).toMatchObject({ names: [], admitted: false });
});

it("admits a member of an allowed server that follows nothing yet", async () => {
  const { access, visit } = await installation(0, { ALLOWED_SERVERS: "2" });
  await visit(2);
  expect((await access(0)).admitted).toBe(true);
});

import { expect, it } from "vitest";
import { importCommand } from "../../../commands/follows/import.ts";
import { TERMINAL_ACCOUNT, TERMINAL_CHANNEL } from "../../../src/chat/refs.ts";
import { readSettings } from "../../../src/settings/settings.ts";
import { memoryStore } from "../../store/memory.ts";

const noSuchFile = () => ({ error: "There is no file.", missing: true });

it.each([
  ["point.md", undefined, /I tried “point.md” as an address\. It is down\. If it names a file/],
  ["lists.zip", noSuchFile, /There is no file “lists.zip” in this folder.*It is down/],
  ["wiki.corp", noSuchFile, /There is no file “wiki.corp” in this folder.*It is down/],
])("fetches %s, and speaks of a file only when that fails", async (url, localFile, answer) => {
  const fetched: string[] = [];
  async function fetchPage(address: string) {
    fetched.push(address);
    return { kind: "failed", message: "It is down." };
  }
  const core: any = { store: await memoryStore(), settings: readSettings({}), fetcher: { fetchPage } };
  const directory = { prepare: async (value: unknown) => ({ kind: "ok", value }) };
  const caller = { account: TERMINAL_ACCOUNT, directory, localFile };
  const input: any = { caller, channel: TERMINAL_CHANNEL, values: { url }, files: {} };
  const refusal = await importCommand.run(input, core).catch((error) => error);
  expect(fetched).toEqual([`https://${url}/`]);
  expect(JSON.stringify(refusal)).toMatch(answer);
});

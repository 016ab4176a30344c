import { expect, it } from "vitest";
import { postForm } from "../../../src/sources/fetch/post-form.ts";
import type { Requester } from "../../../src/sources/fetch/requester.ts";

it.each([
  ["https://hub.example/", "http://hub.example/new", "failed", 1],
  ["https://hub.example/", "https://hub.example/new", "accepted", 2],
  ["http://hub.example/", "http://hub.example/new", "accepted", 2],
])("a form for %s that is redirected to %s is %s", async (address, location, kind, requests) => {
  let sent = 0;
  const send = async () => ({ kind: "response", status: ++sent > 1 ? 202 : 307, headers: { location }, release() {} });
  const requester = { send } as unknown as Requester;
  expect(await postForm(requester, { userAgent: "test", timeoutMs: 1000 }, address, {})).toMatchObject({ kind });
  expect(sent).toBe(requests);
});

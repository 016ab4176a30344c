import { expect, it } from "vitest";
import { pollOnce } from "../../../bin/cli/poll.ts";
import { inProcessJobs } from "../../../src/jobs/in-process.ts";
import { queueExtraPost } from "../../../src/posts/queue.ts";
import { silentLog } from "../../log.ts";
import { CHANNEL, startPipeline } from "../../pipeline.ts";

it.each([
  ["is always told to retry", async () => ({ kind: "retry", afterMs: 10 })],
  ["always throws", () => Promise.reject(new Error("Broken"))],
])("gives up, and keeps the post, when sending %s", async (_, send) => {
  const { store, settings } = await startPipeline();
  await store.write((db) => queueExtraPost(db, CHANNEL, { kind: "notice", lead: [{ kind: "note", text: "Hi" }] }, 1));
  const slack = {
    name: "slack",
    sender: { pace: { gapMs: 0, per: "bot" }, lateArrival: { waitMs: 0, searchGapsMs: [] }, send, find: send },
  };
  const core = {
    store,
    settings,
    log: silentLog,
    jobs: inProcessJobs(silentLog),
    platforms: new Map([["slack", slack]]),
  };
  await expect(pollOnce(core as never, new AbortController().signal, 300)).rejects.toThrow(
    /1 post waiting.*nothing was checked or sent/s,
  );
});

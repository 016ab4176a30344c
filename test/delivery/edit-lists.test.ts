import { expect, it } from "vitest";
import { postTaskJob } from "../../src/delivery/task-job.ts";
import { keyOf } from "../../src/jobs/jobs.ts";
import { entry } from "../feeds/entry.ts";
import { silentLog } from "../log.ts";
import { DAILY, startPipeline } from "../pipeline.ts";

const [EDITED, OTHER] = ["https://example.com/a", "https://example.com/b"];

it.each([
  [{}, 1],
  [{ updates: "none" }, 0],
] as const)("edits a digest that it shares with a follow of %o this often: %i", async (options, expected) => {
  const { store, settings, follow, serve, digestTime, drain, titles } = await startPipeline();
  await follow(EDITED, DAILY);
  await follow(OTHER, { ...DAILY, ...options });
  await serve(EDITED, [entry(1)]);
  await serve(OTHER, [entry(2)]);
  await digestTime();
  await drain();
  expect(titles()).toEqual([["Title 1", "Title 2"]]);
  await serve(OTHER, [entry(2, { title: "Second", rawHash: "new" })]);
  await serve(EDITED, [entry(1, { title: "First", rawHash: "new" })]);

  let edits = 0;
  const sender = { pace: { gapMs: 0, per: "bot" }, edit: async () => ({ kind: "done", count: edits++ }) };
  const job = postTaskJob({ store, settings, log: silentLog }, { name: "slack", sender } as never);
  for (const key of await job.due(Date.now())) await job.run(keyOf(key), new AbortController().signal);
  expect([edits, await job.due(Date.now())]).toEqual([expected, []]);
});

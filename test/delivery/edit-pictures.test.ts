import { expect, it } from "vitest";
import type { Outgoing } from "../../src/chat/platform.ts";
import { postTaskJob } from "../../src/delivery/task-job.ts";
import { keyOf } from "../../src/jobs/jobs.ts";
import { entry } from "../feeds/entry.ts";
import { silentLog } from "../log.ts";
import { startPipeline } from "../pipeline.ts";

it("edits a correction in without the picture that the platform now refuses", async () => {
  const { follow, serve, drain, store, settings } = await startPipeline();
  const [url, image] = ["https://kiln.example/feed", "https://kiln.example/a.jpg"];
  await follow(url);
  await serve(url, [entry(1, { image })]);
  await drain();
  await serve(url, [entry(1, { image, title: "Corrected", rawHash: "changed" })]);

  const edited: string[] = [];
  async function edit(_channel: unknown, _id: string, outgoing: Outgoing) {
    if (JSON.stringify(outgoing.message).includes(`"image":"${image}"`)) return { kind: "refused", reason: "No image" };
    edited.push(outgoing.title);
    return { kind: "done" };
  }
  const platform = { name: "slack", sender: { pace: { gapMs: 0, per: "bot" }, edit } };
  const job = postTaskJob({ store, settings, log: silentLog } as never, platform as never);
  for (const key of await job.due(Date.now())) await job.run(keyOf(key), new AbortController().signal);
  expect(edited).toEqual(["Corrected"]);
});

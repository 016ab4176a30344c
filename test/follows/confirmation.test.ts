import { expect, it } from "vitest";
import { followFeed } from "../../src/follows/use-cases/follow.ts";
import { entry } from "../feeds/entry.ts";
import { CHANNEL, startPipeline } from "../pipeline.ts";

it("stores a follow and its confirmation together, so that a crash cannot part them", async () => {
  const { store, settings, drain, titles } = await startPipeline();
  const account = { platform: CHANNEL.platform, server: CHANNEL.server, id: "U1" };
  const fetched = {
    kind: "feed",
    url: "https://blog.example/feed",
    validators: { etag: null, lastModified: null, bodyHash: null },
    freshForMs: null,
    feed: { title: null, site: null, entries: [entry(2), entry(1)] },
  } as const;
  const crashing = {
    ...store,
    async write(work) {
      await store.write(work);
      throw new Error("Crashed");
    },
  };
  const request = { channel: CHANNEL, by: account, fetched, options: {} };
  const following = followFeed(
    { store: crashing, settings } as never,
    request as never,
    { account, name: "Ada" } as never,
  );
  await expect(following).rejects.toThrow("Crashed");
  await drain();
  expect(titles()).toEqual([["Title 2"]]);
});

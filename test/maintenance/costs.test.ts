import { expect, it } from "vitest";
import { createMetricsCollector } from "../../adapters/metrics/collector.ts";
import { checkCosts } from "../../bin/doctor/costs.ts";
import { TERMINAL_CHANNEL } from "../../src/chat/refs.ts";
import { entry } from "../feeds/entry.ts";
import { CHANNEL, startPipeline } from "../pipeline.ts";

it("names the five feeds and servers that cost most, without a feed's secrets", async () => {
  const { follow, serve, store } = await startPipeline();
  for (let n = 1; n <= 7; n++) {
    const url = `https://blog.example/${n}?token=hunter2`;
    await follow(url, {}, { ...CHANNEL, server: `T${n}` });
    await serve(
      url,
      Array.from({ length: n }, (_, i) => entry(i)),
    );
  }
  const findings = await checkCosts(store.db, Date.now());
  expect(findings.map(({ list }) => [list?.length, list?.[0]])).toEqual([
    [5, "5 KB: https://blog.example/7?token=…"],
    [5, "7 entries: https://blog.example/7?token=…"],
    [5, "5 KB: slack:T7"],
    [5, "7 posts: slack:T7"],
  ]);
  const { text } = await createMetricsCollector().report(store.db);
  expect(text.match(/^feedkeep_top_/gm)).toHaveLength(20);
  expect(text).toContain('feedkeep_top_server_posts{server="slack:T7"} 7');
  expect(text).not.toContain("hunter2");
});

it("names the terminal as the command line does", async () => {
  const { follow, serve, store } = await startPipeline();
  await follow("https://blog.example/feed", {}, TERMINAL_CHANNEL);
  await serve("https://blog.example/feed", [entry(1)]);
  const findings = await checkCosts(store.db, Date.now());
  expect(findings.slice(2).map(({ list }) => list)).toEqual([["1 KB: terminal"], ["1 post: terminal"]]);
});

import { once } from "node:events";
import { expect, it, onTestFinished } from "vitest";
import type { ChannelRef } from "../../src/chat/refs.ts";
import { drainJob } from "../../src/delivery/drain-job.ts";
import { waitForSendSlot } from "../../src/delivery/pace.ts";
import { inProcessJobs } from "../../src/jobs/in-process.ts";
import { tick } from "../../src/jobs/scheduler.ts";
import { queueExtraPost } from "../../src/posts/queue.ts";
import { silentLog } from "../log.ts";
import { startPipeline } from "../pipeline.ts";
import { until } from "../until.ts";

const channelsOf = (server: string, count: number) =>
  Array.from({ length: count }, (_, n): ChannelRef => ({ platform: "discord", server, id: `${server}${n}` }));

it("gives a server a time slot ahead of another server's hundreds of waiting sends", async () => {
  const { store } = await startPipeline();
  const stopping = new AbortController();
  const order: string[] = [];
  await Promise.all(
    [...channelsOf("large", 300), ...channelsOf("small", 1)].map(async (channel) => {
      if (await waitForSendSlot(store, channel, { gapMs: 20, per: "bot" }, stopping.signal)) order.push(channel.server);
      if (channel.server === "small") stopping.abort();
    }),
  );
  expect(order.slice(0, 12)).toContain("small");
});

it("sends to a server while another server's channels hold all the slots that they can get", async () => {
  const { store, settings } = await startPipeline();
  const jobs = inProcessJobs(silentLog);
  const gate = new AbortController();
  const released = once(gate.signal, "abort");
  onTestFinished(() => {
    gate.abort();
    return jobs.stop();
  });
  const asked: string[] = [];
  const sender = {
    pace: { gapMs: 0, per: "bot" },
    async send({ server }: ChannelRef) {
      asked.push(server);
      await released;
      return { kind: "sent", messageId: "1" };
    },
  };
  const job = drainJob({ store, settings, jobs, log: silentLog } as never, { name: "discord", sender } as never);
  jobs.register(job);
  async function notify(channels: ChannelRef[]) {
    const notice = { kind: "notice" as const, lead: [{ kind: "note" as const, text: "Hello" }] };
    for (const channel of channels) await store.write((db) => queueExtraPost(db, channel, notice, Date.now()));
    await tick([job], jobs);
  }
  await notify(channelsOf("large", 250));
  await until("the slots to fill", () => asked.length >= job.concurrency);
  await notify(channelsOf("small", 1));
  await until("the other server's post", () => asked.includes("small"));
  expect(asked).toHaveLength(job.concurrency + 1);
});

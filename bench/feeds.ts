import { fork } from "node:child_process";
import { once } from "node:events";

export interface FeedServer {
  /** `entries` to a feed; 20 make about 100 KB. */
  urls(count: number, entries?: number): string[];
  /** Gives one feed in `every` a new entry. */
  publish(every?: number): Promise<void>;
  setLatency(ms: number): Promise<void>;
  requests(): Promise<number>;
  close(): void;
}

export async function startFeedServer(hosts: number): Promise<FeedServer> {
  const child = fork(new URL("./feed-server.ts", import.meta.url), [String(hosts)]);
  const [origins] = (await once(child, "message")) as [string[]];
  const state = { latencyMs: 0, steps: [] as { every: number; offset: number }[] };
  async function tell(): Promise<number> {
    child.send(state);
    return (await once(child, "message"))[0] as number;
  }
  return {
    urls: (count, entries = 20) => Array.from({ length: count }, (_, n) => `${origins[n % hosts]}/${n}/${entries}`),
    async publish(every = 1) {
      state.steps.push({ every, offset: state.steps.length % every });
      await tell();
    },
    async setLatency(ms) {
      state.latencyMs = ms;
      await tell();
    },
    requests: tell,
    close: () => child.disconnect(),
  };
}

import { fork } from "node:child_process";
import { once } from "node:events";

export interface FeedServer {
  /** A feed has 20 entries, about 100 KB, unless `entriesOf` says otherwise. */
  urls(count: number, entriesOf?: (feed: number) => number): string[];
  /** Gives a new entry to each feed whose number is a multiple of `every`. */
  publish(every?: number): Promise<void>;
  setLatency(ms: number): Promise<void>;
  requests(): Promise<number>;
  close(): void;
}

export async function startFeedServer(hosts: number): Promise<FeedServer> {
  const child = fork(new URL("./feed-server.ts", import.meta.url), [String(hosts)]);
  const [origins] = (await once(child, "message")) as [string[]];
  const state = { latencyMs: 0, steps: [] as number[] };
  async function sendState(): Promise<number> {
    child.send(state);
    return (await once(child, "message"))[0] as number;
  }
  return {
    urls: (count, entriesOf = () => 20) =>
      Array.from({ length: count }, (_, n) => `${origins[(n + Math.floor(n / hosts)) % hosts]}/${n}/${entriesOf(n)}`),
    async publish(every = 1) {
      state.steps.push(every);
      await sendState();
    },
    async setLatency(ms) {
      state.latencyMs = ms;
      await sendState();
    },
    requests: sendState,
    close: () => child.disconnect(),
  };
}

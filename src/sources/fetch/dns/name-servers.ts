import PQueue from "p-queue";
import { createChannelPool } from "./channels.ts";
import { type Answer, queryAddresses } from "./query.ts";

/**
 * A name server drops what does not fit its socket's buffer, so only this many names are sent in one burst. A name
 * leaves the burst when it is answered or after `BURST_MS`, so that dead names keep no others waiting.
 */
const BURST_NAMES = 48;
const BURST_MS = 40;

/** "outage" means that the name servers answer for no name at all. */
export type NameServerAnswer = Answer | { kind: "outage" };

export interface NameServers {
  ask(name: string): Promise<NameServerAnswer>;
  close(): void;
}

/** Asks name servers through c-ares, which needs no thread, and tells a name's failure from their own. */
export function createNameServers(servers: string[] | undefined, timeoutMs: number): NameServers {
  const borrowChannel = createChannelPool(servers);
  const burst = new PQueue({ concurrency: BURST_NAMES });
  const closing = new Set<() => void>();
  let closed = false;
  let answers = 0;
  let workingName: string | undefined;
  let probe: Promise<boolean> | undefined;

  /** Whether the root or the last name that worked is answered, or any other name meanwhile. */
  async function probeServers(): Promise<boolean> {
    const before = answers;
    const names = workingName ? [".", workingName] : ["."];
    await Promise.all(names.map((name) => query(name, timeoutMs / 2)));
    probe = undefined;
    return answers > before;
  }

  async function query(name: string, ms: number, onLastAttempt?: () => void): Promise<Answer> {
    if (closed) return { kind: "timeout" };
    const { answer, cancel } = queryAddresses(name, borrowChannel, ms, onLastAttempt);
    closing.add(cancel);
    const result = await answer;
    closing.delete(cancel);
    if (result.kind === "answer") answers++;
    if (result.kind === "answer" && result.records.length > 0) workingName = name;
    return result;
  }

  return {
    async ask(name) {
      const leaveBurst = await new Promise<() => void>((enter) => void burst.add(() => new Promise<void>(enter)));
      const timer = setTimeout(leaveBurst, BURST_MS);
      let serversWork: Promise<boolean> | undefined;
      const answer = await query(name, timeoutMs, () => {
        probe ??= probeServers();
        serversWork = probe;
      });
      clearTimeout(timer);
      leaveBurst();
      if (answer.kind === "answer") return answer;
      if (await serversWork) return answer.kind === "unreachable" ? { kind: "error" } : answer;
      return answer.kind === "unreachable" ? answer : { kind: "outage" };
    },
    close() {
      closed = true;
      for (const cancel of closing) cancel();
    },
  };
}

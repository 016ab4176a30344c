import PQueue from "p-queue";

export type Turns = <Result>(host: string, work: () => Promise<Result>) => Promise<Result>;

/** Runs at most `concurrency` pieces of work for a host at once. Nothing is kept for a host that has none. */
export function createTurns(concurrency: number): Turns {
  const queues = new Map<string, PQueue>();
  return (host, work) => {
    let queue = queues.get(host);
    if (!queue) {
      queue = new PQueue({ concurrency }).on("idle", () => queues.delete(host));
      queues.set(host, queue);
    }
    return queue.add(work);
  };
}

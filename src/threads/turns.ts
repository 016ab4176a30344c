import PQueue from "p-queue";

/** The most tasks of one requester, the running one included. */
export const MAX_TASKS_EACH = 16;
/** Each waiting task holds its input in memory. From half of this on, a requester gets only one. */
const MAX_TASKS = 128;

/** Its message is a sentence for the person who asked. */
export class BusyError extends Error {
  constructor() {
    super("Too many large articles or files are being prepared just now. Try again in a few seconds.");
  }
}

/** `requester` names the person or visitor whom the task is for. Rejects with `BusyError` when too many tasks wait. */
export type Turns = <T>(requester: string, task: () => Promise<T>) => Promise<T>;

/**
 * Runs each requester's tasks one after another. In front of a thread pool, which is first come, first served, this
 * gives one requester at most one thread, and makes a task wait for at most one task of each other requester.
 */
export function createTurns(): Turns {
  const queues = new Map<string, { queue: PQueue; tasks: number }>();
  let tasks = 0;
  return async (requester, task) => {
    const own = queues.get(requester) ?? { queue: new PQueue({ concurrency: 1 }), tasks: 0 };
    if (own.tasks >= MAX_TASKS_EACH || tasks >= (own.tasks > 0 ? MAX_TASKS / 2 : MAX_TASKS)) throw new BusyError();
    queues.set(requester, own);
    own.tasks++;
    tasks++;
    try {
      return await own.queue.add(task);
    } finally {
      tasks--;
      if (--own.tasks === 0) queues.delete(requester);
    }
  };
}

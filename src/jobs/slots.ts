/** Starting a few jobs in each iteration of the event loop makes a busy process start fewer, and answer commands. */
const STARTS_PER_ITERATION = 4;
/** A group with fewer jobs running than this may use the reserve. */
const SMALL_GROUP = 8;

export interface SlotLimits {
  /** How many keys one process works on at once. */
  concurrency: number;
  /** Further slots, for groups that have few jobs running, so that one group's slow jobs cannot keep the others out. */
  reserve?: number;
  /** While this is true, only groups that have few jobs running start more. It is asked again when a job ends. */
  saturated?(): boolean;
}

/** A running job's share of its type's `concurrency`. */
export interface Slot {
  /** The group that it is counted against. */
  group: string;
  /** Whether other jobs are waiting for a slot. A long job should then end, and wake its own key. */
  contended(): boolean;
  /** Frees the slot before the job ends. The job's key stays locked. */
  release(): void;
}

export interface Slots {
  /** Puts a key in its group's line. A key may wait in several lines, and starts once. */
  enqueue(key: string, group: string): void;
  cancel(key: string): void;
  /** Call when a job has ended. */
  refill(): void;
}

interface Group {
  name: string;
  running: number;
  waiting: Set<string>;
}

/** Gives each free slot to the group that has the fewest jobs running. A group's keys start in the order queued. */
export function createSlots(limits: SlotLimits, start: (key: string, slot: Slot) => void): Slots {
  const groups = new Map<string, Group>();
  /** The groups that have keys waiting, the least recently served first. */
  const line = new Set<Group>();
  const groupsOfKey = new Map<string, Group[]>();
  let running = 0;
  let scheduled = false;

  function dropIfIdle(group: Group): void {
    if (group.waiting.size > 0) return;
    line.delete(group);
    if (group.running === 0) groups.delete(group.name);
  }

  function cancel(key: string): void {
    for (const group of groupsOfKey.get(key) ?? []) {
      group.waiting.delete(key);
      dropIfIdle(group);
    }
    groupsOfKey.delete(key);
  }

  function nextGroup(): Group | undefined {
    let next: Group | undefined;
    for (const group of line) {
      if (!next || group.running < next.running) next = group;
      if (next.running === 0) break;
    }
    if (!next) return undefined;
    if (next.running < SMALL_GROUP) return running < limits.concurrency + (limits.reserve ?? 0) ? next : undefined;
    return running < limits.concurrency && !limits.saturated?.() ? next : undefined;
  }

  function slotOf(group: Group): Slot {
    let held = true;
    running++;
    group.running++;
    return {
      group: group.name,
      contended: () => line.size > 0 && !nextGroup(),
      release() {
        if (!held) return;
        held = false;
        running--;
        group.running--;
        dropIfIdle(group);
        refill();
      },
    };
  }

  function startSome(): void {
    scheduled = false;
    for (let started = 0; started < STARTS_PER_ITERATION; started++) {
      const group = nextGroup();
      const [key] = group?.waiting ?? [];
      if (!group || key === undefined) return;
      const slot = slotOf(group);
      line.delete(group);
      line.add(group);
      cancel(key);
      start(key, slot);
    }
    refill();
  }

  function refill(): void {
    if (scheduled || line.size === 0) return;
    scheduled = true;
    setImmediate(startSome);
  }

  return {
    enqueue(key, name) {
      const group = groups.get(name) ?? { name, running: 0, waiting: new Set() };
      if (group.waiting.has(key)) return;
      groups.set(name, group);
      group.waiting.add(key);
      line.add(group);
      const others = groupsOfKey.get(key);
      if (others) others.push(group);
      else groupsOfKey.set(key, [group]);
      refill();
    },
    cancel,
    refill,
  };
}

export interface Lease {
  /** Sets how many bytes are held. Returns a promise if they must be waited for. Holding fewer never waits. */
  resize(bytes: number): Promise<void> | undefined;
  release(): void;
}

interface Holder {
  bytes: number;
  waiting?: { bytes: number; grant(): void };
}

/**
 * Shares `capacity` bytes among leases, which are served in the order in which they began. The oldest lease never
 * waits, even beyond the capacity, so leases that grow bit by bit cannot deadlock. Returns the function that begins one.
 */
export function createByteSemaphore(capacity: number): () => Lease {
  const holders = new Set<Holder>();
  let used = 0;

  function grantWaiting(): void {
    let isOldest = true;
    for (const holder of holders) {
      const { waiting } = holder;
      if (waiting) {
        if (!isOldest && used + waiting.bytes - holder.bytes > capacity) return;
        used += waiting.bytes - holder.bytes;
        [holder.bytes, holder.waiting] = [waiting.bytes, undefined];
        waiting.grant();
      }
      isOldest = false;
    }
  }

  return () => {
    const holder: Holder = { bytes: 0 };
    holders.add(holder);
    return {
      resize(bytes) {
        if (!holders.has(holder)) return undefined;
        let granted: Promise<void> | undefined;
        if (bytes <= holder.bytes) [used, holder.bytes] = [used - holder.bytes + bytes, bytes];
        else
          granted = new Promise((grant) => {
            holder.waiting = { bytes, grant };
          });
        grantWaiting();
        return holder.waiting && granted;
      },
      release() {
        if (!holders.delete(holder)) return;
        used -= holder.bytes;
        grantWaiting();
      },
    };
  };
}

import { TooLargeError } from "../errors.ts";
import { createByteSemaphore, type Lease } from "./byte-semaphore.ts";
import { decompress, expectedSize } from "./decompress.ts";

const KB = 1024;
const MB = 1024 * KB;

/** A download up to this size never waits, so no slow or huge response can hold up an ordinary one. */
export const FREE_DOWNLOAD_BYTES = 512 * KB;
const DOWNLOADS_CAPACITY = 32 * MB;
/** Documents wait only for others of their own class, so a small one never waits behind a huge one. */
const SIZE_CLASSES = [
  { upTo: 256 * KB, capacity: 4 * MB },
  { upTo: 4 * MB, capacity: 12 * MB },
  { upTo: Infinity, capacity: 48 * MB },
];

export interface HeldDocument {
  bytes: Buffer;
  /** Gives the document's share of the memory budget back. Other fetches may be waiting for it. */
  release(): void;
}

export interface MemoryBudget {
  leaseDownload(): Lease;
  /** Waits until there is room for the document in `body`, and decompresses it. */
  unpack(body: Buffer, encoding: string, unfinished?: boolean): Promise<HeldDocument>;
}

/** Bounds the bytes of all responses in flight. A download may wait for a document, but never the other way round. */
export function createMemoryBudget(maxBytes: number): MemoryBudget {
  const classes = SIZE_CLASSES.map(({ upTo, capacity }) => ({ upTo, lease: createByteSemaphore(capacity) }));

  return {
    leaseDownload: createByteSemaphore(DOWNLOADS_CAPACITY),
    async unpack(body, encoding, unfinished) {
      // The expected size is the sender's claim, so a document that outgrows it starts again in a larger class.
      const size = expectedSize(body);
      for (const { upTo, lease: beginLease } of classes) {
        const limit = Math.min(upTo, maxBytes);
        if (size > limit && limit < maxBytes) continue;
        const lease = beginLease();
        try {
          await lease.resize(limit);
          const bytes = await decompress(body, encoding, limit, unfinished);
          void lease.resize(bytes.length);
          return { bytes, release: lease.release };
        } catch (error) {
          lease.release();
          if (!(error instanceof TooLargeError) || limit === maxBytes) throw error;
        }
      }
      throw new TooLargeError();
    },
  };
}

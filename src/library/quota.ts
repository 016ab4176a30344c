import type { Library } from "./library.ts";

export const MAX_SAVES = 200_000;
export const MAX_LIBRARY_BYTES = 2_000_000_000;

/** Its message is a sentence for the person who tried to save. */
export class LibraryFullError extends Error {
  constructor() {
    super(
      `Nothing was saved: your library is full. It holds up to ${MAX_SAVES.toLocaleString("en-US")} saves and ` +
        `${MAX_LIBRARY_BYTES / 1e9} GB of text. Remove some; their room is free within two days, once Undo has ended.`,
    );
  }
}

/** Removed saves count until they are pruned, or else saving and removing could store any amount. */
export async function hasRoom({ db, personId }: Library, added: { saves: number; html: string }): Promise<boolean> {
  const { saves, bytes } = await db
    .selectFrom("saves")
    .select(({ fn }) => [fn.countAll<number>().as("saves"), fn.sum<number | string | null>("bytes").as("bytes")])
    .where("personId", "=", personId)
    .executeTakeFirstOrThrow();
  return saves + added.saves <= MAX_SAVES && Number(bytes) + Buffer.byteLength(added.html) <= MAX_LIBRARY_BYTES;
}

import type { Settings } from "../settings/settings.ts";
import type { Store } from "../store/store.ts";
import { pluralize } from "../text/plural.ts";
import type { Library } from "./library.ts";

export type LibraryLimits = Pick<Settings, "MAX_SAVES_PER_PERSON" | "MAX_SAVED_MB_PER_PERSON">;

/** What it takes to add to a library. */
export interface SaveServices {
  store: Store;
  settings: LibraryLimits;
}

/** Its message is a sentence for the person who tried to save. */
export class LibraryFullError extends Error {
  constructor(limits: LibraryLimits, reached: keyof LibraryLimits) {
    const limit = limits[reached];
    const most =
      reached === "MAX_SAVES_PER_PERSON" ? pluralize(limit, "save") : `${limit.toLocaleString("en-US")} MB of text`;
    super(
      `Nothing was saved: your library is full, at ${most}. Remove some saves, whose room is free within two days, ` +
        `or ask whoever runs the bot to raise ${reached}.`,
    );
  }
}

/**
 * The limit that the library would exceed with `added`, or null if there is room. Removed saves count until they are
 * pruned, or else saving and removing could store any amount.
 */
export async function exceededLimit(
  { db, personId }: Library,
  added: { saves: number; html: string },
  limits: LibraryLimits,
): Promise<keyof LibraryLimits | null> {
  const { saves, bytes } = await db
    .selectFrom("saves")
    .select(({ fn }) => [fn.countAll<number>().as("saves"), fn.sum<number | string | null>("bytes").as("bytes")])
    .where("personId", "=", personId)
    .executeTakeFirstOrThrow();
  if (added.saves > 0 && saves + added.saves > limits.MAX_SAVES_PER_PERSON) return "MAX_SAVES_PER_PERSON";
  const megabytes = (Number(bytes) + Buffer.byteLength(added.html)) / 1e6;
  return megabytes > limits.MAX_SAVED_MB_PER_PERSON ? "MAX_SAVED_MB_PER_PERSON" : null;
}

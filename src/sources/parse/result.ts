import type { Entry, Feed, UnchangedEntry } from "../feed.ts";

export const MAX_DEPTH = 200;
export const MAX_ENTRIES = 200_000;

export interface ParseInput {
  bytes: Uint8Array;
  contentType: string | null;
  /** The address that the bytes came from. */
  url: string | null;
  /** Items with these hashes are not read again. */
  known: ReadonlySet<string>;
}

export type ParsedEntries = (Entry | UnchangedEntry)[];

export type ParseResult =
  | { kind: "feed"; feed: Feed<Entry | UnchangedEntry>; ttlMs: number | null }
  | { kind: "no-feed"; found: "nothing" | "page" | "challenge" | "broken" | "other" }
  /** `excess` completes the sentence "The feed …". */
  | { kind: "limit"; excess: string };

export const TOO_DEEP: ParseResult = {
  kind: "limit",
  excess: `is nested deeper than the limit of ${MAX_DEPTH} levels`,
};
export const TOO_MANY: ParseResult = {
  kind: "limit",
  excess: `has more than the limit of ${String(MAX_ENTRIES).replace(/\B(?=\d{3}$)/, ",")} entries`,
};

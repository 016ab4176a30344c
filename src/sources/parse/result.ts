import { pluralize } from "../../text/plural.ts";
import type { Entry, Feed, UnchangedEntry } from "../feed.ts";

export const MAX_DEPTH = 200;
export const MAX_ENTRIES = 200_000;

export interface DocumentInput {
  bytes: Uint8Array;
  contentType: string | null;
}

export interface ParseInput extends DocumentInput {
  /** The URL that the bytes came from. */
  url: string | null;
  /** An entry whose `rawHash` is in this set is returned as an `UnchangedEntry`, without being parsed. */
  knownHashes: ReadonlySet<string>;
}

/** What the worker thread is asked to do with a document. */
export type ParseTask = { kind: "parse"; input: ParseInput } | { kind: "fingerprint"; input: DocumentInput };

export type ParsedEntries = (Entry | UnchangedEntry)[];

export type ParseResult =
  | { kind: "feed"; feed: Feed<Entry | UnchangedEntry>; ttlMs: number | null }
  | { kind: "no-feed"; found: "nothing" | "page" | "challenge" | "broken" | "other" }
  /** `problem` completes the sentence "The feed …". */
  | { kind: "limit"; problem: string };

export const TOO_DEEP: ParseResult = {
  kind: "limit",
  problem: `is nested deeper than the limit of ${MAX_DEPTH} levels`,
};
export const TOO_MANY: ParseResult = {
  kind: "limit",
  problem: `has more than the limit of ${pluralize(MAX_ENTRIES, "entry", "entries")}`,
};

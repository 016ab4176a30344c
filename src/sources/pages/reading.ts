import type { Entry } from "../feed.ts";

export interface PageInput {
  bytes: Uint8Array;
  contentType: string | null;
  /** The address that served the page. Relative links resolve against it. */
  url: string;
  /** A CSS selector for the entries, or for a part of the page that holds them. */
  selector?: string | undefined;
}

export interface PageList {
  /** Tells a person which list this is: the heading above it, or else its first title. */
  label: string;
  /** Given as `PageInput.selector`, it yields this list again, also on later versions of the page. */
  selector: string;
  entries: Entry[];
}

export type NoListReason = "none" | "scripted" | "bad-selector" | "selector-matches-nothing" | "too-large";

/** `lists` is never empty, and has the best list first. */
export type PageReading =
  { kind: "lists"; title: string | null; lists: PageList[] } | { kind: "no-list"; reason: NoListReason };

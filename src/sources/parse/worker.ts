import { serveTask } from "../../threads/task.ts";
import { parseDocument } from "./document.ts";
import { type Fingerprint, fingerprintOf } from "./fingerprint.ts";
import type { ParsedEntries, ParseResult, ParseTask } from "./result.ts";

const BATCH_SIZE = 200;

// The entries go back in batches, so that the main thread can do other work while it receives them.
serveTask<ParseTask, ParseResult | Fingerprint | null, ParsedEntries>(async ({ kind, input }, sendChunk) => {
  if (kind === "fingerprint") {
    const fingerprint = fingerprintOf(input);
    // Receiving an outline of many items would hold up the main thread.
    return fingerprint && { ...fingerprint, outline: undefined };
  }
  const result = await parseDocument(input);
  const entries = result.kind === "feed" ? result.feed.entries.splice(0) : [];
  for (let at = 0; at < entries.length; at += BATCH_SIZE) sendChunk(entries.slice(at, at + BATCH_SIZE));
  return result;
});

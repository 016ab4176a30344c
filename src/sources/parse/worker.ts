import { type MessagePort, parentPort } from "node:worker_threads";
import { parseDocument } from "./document.ts";
import type { ParseInput } from "./result.ts";

const BATCH = 200;

// Entries go back in batches on a port of their own, so that the main thread can take them in between other work.
parentPort?.on("message", async ({ source, port }: { source: ParseInput; port: MessagePort }) => {
  const parsed = await parseDocument(source);
  const entries = parsed.kind === "feed" ? parsed.feed.entries.splice(0) : [];
  for (let at = 0; at < entries.length; at += BATCH) port.postMessage(entries.slice(at, at + BATCH));
  parentPort?.postMessage(parsed);
});

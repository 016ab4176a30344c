import { serveTask } from "../threads/task.ts";
import { readOpml } from "./opml.ts";

serveTask(({ bytes, maxEntries }: { bytes: Uint8Array; maxEntries: number }) => readOpml(bytes, maxEntries));

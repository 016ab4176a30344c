import { serveTask } from "../../threads/task.ts";
import { readImport } from "./read.ts";

serveTask(({ bytes, maxEntries }: { bytes: Uint8Array; maxEntries: number }) => readImport(bytes, maxEntries));

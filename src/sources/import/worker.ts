import { serveTask } from "../../threads/task.ts";
import { readImport } from "./read.ts";

serveTask((input: Parameters<typeof readImport>) => readImport(...input));

import { serveTask } from "../threads/task.ts";
import { runConversion } from "./conversions.ts";

serveTask(runConversion);

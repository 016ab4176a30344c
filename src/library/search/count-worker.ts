import { serveTask } from "../../threads/task.ts";
import { countWords } from "./word-counts.ts";

serveTask(countWords);

import { serveTask } from "../../threads/task.ts";
import { findLists } from "./find-lists.ts";

serveTask(findLists);

import { serveTask } from "../../threads/task.ts";
import { countWork, loadPatternEngine, measurePattern, verdictOf } from "./filter.ts";
import { type Filterable, filterInputOf } from "./input.ts";
import type { FilterRules, Verdict } from "./rules.ts";

export type FilterTask = { pattern: string } | { rules: FilterRules; entry: Filterable };

/** Verdicts on the first entries of those given, and the time that they took without waiting for a turn. */
export interface Judged {
  verdicts: Verdict[];
  ms: number;
}

export type FilterResult = Judged | ReturnType<typeof measurePattern>;

serveTask<FilterTask, FilterResult>(async (task) => {
  await loadPatternEngine();
  if ("pattern" in task) return measurePattern(task.pattern);
  const start = performance.now();
  const verdicts = [verdictOf(task.rules, filterInputOf(task.entry))];
  const ms = performance.now() - start;
  countWork(ms);
  return { verdicts, ms };
});

// The order in which the test files start. Vitest's own, the slowest first, would run those that fill a core together,
// and then those that only wait for timers together.
import { BaseSequencer, type TestSpecification } from "vitest/node";

const OTHERS = "*";

/** The slow files, so mixed that one which computes has some beside it which mostly wait. */
const ORDER = [
  "releases/full",
  "fleet/takeover",
  "delivery/faults",
  "commands/follows/pages",
  "bin/command-line",
  "bin/crash",
  "commands/follows/digests",
  "fleet/sharing",
  "polling/turns",
  "jobs/jobs",
  "unread/unread",
  "main-job",
  "bin/doctor/post",
  "polling/polling",
  OTHERS,
  // Near the end, because Playwright switches Node's async hooks on, which slows every later test in the same process.
  "adapters/web/browser",
  "adapters/web/providers",
  "commands/follows/updates",
  "websub/subscriptions",
  "delivery/unconfirmed",
  "adapters/web/headlines",
  "store/postgres",
  "delivery/outages",
  "mail/send-job",
];

function rankOf({ moduleId }: TestSpecification): number {
  const listed = ORDER.findIndex((name) => moduleId.endsWith(`/test/${name}.test.ts`));
  return listed < 0 ? ORDER.indexOf(OTHERS) : listed;
}

export class Sequencer extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    return (await super.sort(files)).sort((a, b) => rankOf(a) - rankOf(b));
  }
}

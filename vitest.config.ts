import { defineConfig } from "vitest/config";
import { compiledImports } from "./test/compiled.ts";
import { findBinaries } from "./test/postgres/cluster.ts";

const common = {
  maxConcurrency: 12,
  testTimeout: 60_000,
  hookTimeout: 60_000,
  server: { deps: { external: [/\/dist\/.+\.js$/] } },
};
const clockSetters = [
  "test/maintenance/clock.test.ts",
  "test/commands/follows/digests.test.ts",
  "test/releases/full.test.ts",
];

// Loading the program anew for each file would take a third of the suite's time, and it keeps no state in its modules.
const rest = { ...common, name: "rest", include: ["test/**/*.test.ts"], exclude: clockSetters, isolate: false };
// Fewer at once, because a frozen database starts with everything due, and each button must be answered in three seconds.
const clock = { ...common, name: "clock", include: clockSetters, maxConcurrency: 8 };
// Each engine has a search index of its own, so these run on both.
const again = {
  ...common,
  name: "postgres",
  include: ["test/library/*.test.ts", "test/profile/people.test.ts"],
  env: { FEEDKEEP_TEST_DATABASE: "postgres" },
};

export default defineConfig({
  test: {
    // They start in the order of their names, so the slow tests of the clock do not wait alone at the end.
    projects: (findBinaries() ? [clock, again, rest] : [clock, rest]).map((test) => ({
      test,
      plugins: [compiledImports],
    })),
    globalSetup: ["test/compiled.ts", "test/postgres/global-setup.ts"],
    // End-to-end tests mostly wait for the next poll, so more of them run at once than there are cores.
    maxWorkers: 4,
  },
});

import { defineConfig } from "vitest/config";
import { compiledImports } from "./test/compiled.ts";
import { findBinaries } from "./test/postgres/cluster.ts";

const common = {
  maxConcurrency: 12,
  testTimeout: 90_000,
  hookTimeout: 60_000,
  server: { deps: { external: [/\/dist\/.+\.js$/] } },
};
const clockSetters = [
  "test/maintenance/clock.test.ts",
  "test/commands/follows/digests.test.ts",
  "test/releases/full.test.ts",
];

// Playwright switches Node's async hooks on, which would slow every later test in the same process.
const browserDrivers = ["browser", "providers", "headlines"].map((name) => `test/adapters/web/${name}.test.ts`);

const browser = { ...common, name: "browser", include: browserDrivers };
// Fewer at once, because a frozen database starts with everything due.
const clock = { ...common, name: "clock", include: clockSetters, maxConcurrency: 6 };
// Loading the program anew for each file would take a third of the suite's time, and it keeps no state in its modules.
const rest = {
  ...common,
  name: "rest",
  include: ["test/**/*.test.ts"],
  exclude: [...browserDrivers, ...clockSetters],
  isolate: false,
};
// Each engine has a search index of its own, so these run on both.
const again = {
  ...common,
  name: "postgres",
  include: ["test/library/*.test.ts", "test/profile/people.test.ts"],
  env: { FEEDKEEP_TEST_DATABASE: "postgres" },
  isolate: false,
};

export default defineConfig({
  test: {
    // They start in the order of their names, so the slow tests of the browser and the clock do not wait alone at the end.
    projects: (findBinaries() ? [browser, clock, again, rest] : [browser, clock, rest]).map((test) => ({
      test,
      plugins: [compiledImports],
    })),
    globalSetup: ["test/compiled.ts", "test/postgres/global-setup.ts"],
    // End-to-end tests mostly wait for the next poll, so more of them run at once than there are cores. Each further
    // worker has to load and compile the program, which on two cores costs more than it saves.
    maxWorkers: 4,
  },
});

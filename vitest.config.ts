import { defineConfig } from "vitest/config";
import { compiledImports } from "./test/compiled.ts";
import { Sequencer } from "./test/sequencer.ts";
import { V8_FLAGS } from "./test/v8-flags.ts";

export default defineConfig({
  plugins: [compiledImports],
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: ["test/compiled.ts", "test/postgres/global-setup.ts"],
    server: { deps: { external: [/\/dist\/.+\.js$/] } },
    // Loading the program anew for each file would take a third of the suite's time, and it keeps no state in its modules.
    isolate: false,
    execArgv: V8_FLAGS,
    sequence: { sequencer: Sequencer },
    // End-to-end tests mostly wait for the next poll, so more of them run at once than there are cores. Each further
    // worker has to load and compile the program, which on two cores costs more than it saves.
    maxWorkers: 5,
    maxConcurrency: 12,
    testTimeout: 90_000,
    hookTimeout: 60_000,
  },
});

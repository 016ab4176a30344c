import type { TestProject } from "vitest/node";
import { findBinaries, startCluster } from "./cluster.ts";

declare module "vitest" {
  interface ProvidedContext {
    /** The address of the cluster that all test files share. Null when there is none. */
    postgres: string | null;
  }
}

export default async function setup(project: TestProject) {
  const binaries = findBinaries();
  const cluster = binaries ? await startCluster(binaries) : null;
  project.provide("postgres", cluster?.url ?? null);
  return async () => {
    if (cluster) await cluster.remove();
    else console.warn("The PostgreSQL tests were skipped. Install its server, or put its initdb on the PATH.");
  };
}

import { randomUUID } from "node:crypto";
import { inject } from "vitest";
import { query } from "./cluster.ts";

const cluster = inject("postgres");

export const noPostgres = !cluster;

/** With FEEDKEEP_TEST_DATABASE=postgres, the tests that would use SQLite use PostgreSQL too. */
export const allOnPostgres = process.env.FEEDKEEP_TEST_DATABASE === "postgres";

export type Engine = "sqlite" | "postgres";

/** The engines that this machine can run. */
export const AVAILABLE_ENGINES: Engine[] = noPostgres ? ["sqlite"] : ["sqlite", "postgres"];

/** The address of an empty database. `options` are those of `create database`. */
export async function newDatabase(options = ""): Promise<string> {
  if (!cluster) throw new Error("This test needs PostgreSQL's server. Install it, or put its initdb on the PATH.");
  const name = `test_${randomUUID().slice(0, 8)}`;
  await query(cluster, `create database ${name} ${options}`);
  return cluster.replace(/\w+$/, name);
}

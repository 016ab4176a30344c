// The page on the architecture says which folder of src/ writes each table. This holds the code to that page.
import { readFileSync } from "node:fs";
import { sep } from "node:path";
import { expect, it } from "vitest";
import { sourceFiles } from "./source-files.ts";
import { memoryStore } from "./store/memory.ts";

const page = readFileSync("docs/architecture.md", "utf8");
const owners = new Map(
  [
    ...page
      .split("## Tables")[1]!
      .split("\n#")[0]!
      .matchAll(/^\| `(\w+)` +\| `(\w+)\/`/gm),
  ].map(([, table, folder]) => [table!, folder!]),
);

/** The query builder's writes, whose table must be a literal, and those in raw SQL. */
const BUILDER_WRITE = /\.(?:insertInto|updateTable|deleteFrom|replaceInto|mergeInto)\(\s*"?(\w+)/g;
const RAW_WRITE = /\b(?:insert (?:or \w+ )?into|update(?=\s+\S+\s+set\b)|delete from)\s+"?([\w$]+)/gi;

/** Migrations and the copy to PostgreSQL work on the database as a whole, and SQLite keeps one table for itself. */
const isSchemaCode = (file: string) => /^src\/store\/(migrations|postgres\/copy)/.test(file.replaceAll(sep, "/"));

const codeOf = (file: string) => readFileSync(file, "utf8").replace(/^\s*(?:\/\/|\/?\*).*$/gm, "");

it("the page lists every table", async () => {
  const store = await memoryStore();
  const tables = (await store.db.introspection.getTables()).map(({ name }) => name);
  await store.close();
  // SQLite's full-text index brings tables of its own.
  expect([...owners.keys()].sort()).toEqual(tables.filter((name) => !name.startsWith("search_")).sort());
});

it("each table is written by its owner alone", () => {
  const writes = sourceFiles(["src"])
    .filter((file) => !isSchemaCode(file))
    .flatMap((file) =>
      [BUILDER_WRITE, RAW_WRITE].flatMap((write) =>
        [...codeOf(file).matchAll(write)].map(([, table]) => ({ file, table })),
      ),
    )
    .filter(({ table }) => table !== "sqlite_sequence");
  expect(new Set(writes.map(({ table }) => table)).size).toBeGreaterThan(20);
  expect(writes.filter(({ file, table }) => file.split(sep)[1] !== owners.get(table!))).toEqual([]);
});

it("there is no SQL outside src", () => {
  const sql = /from "(?:kysely|pg|better-sqlite3)"|\.(?:selectFrom|insertInto|updateTable|deleteFrom|pragma|prepare<)/;
  expect(sourceFiles(["bin", "adapters", "commands"]).filter((file) => sql.test(codeOf(file)))).toEqual([]);
});

import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { query } from "../postgres/cluster.ts";
import { newDatabase } from "../postgres/databases.ts";

export const ENGINES = ["sqlite", "postgres"];

/** The folders that scripts/freeze/ wrote. */
export const FULL_RELEASES = readdirSync(import.meta.dirname)
  .map((name) => `${name}/full`)
  .filter((release) => existsSync(join(import.meta.dirname, release)));

function unpack(release: string, name: string): Buffer {
  return gunzipSync(readFileSync(join(import.meta.dirname, release, `${name}.gz`)));
}

/** `release` is a folder beside this file, such as `0.1.0/full`. */
export function readRecord<Record>(release: string, engine: string): Record {
  return JSON.parse(unpack(release, `${engine}.json`).toString());
}

/** Gives the `DATABASE_URL` of a new copy of a frozen database. A SQLite file goes into `scratch`. */
export async function restoreDatabase(release: string, engine: string, scratch: string): Promise<string> {
  const database = unpack(release, `${engine}.database`);
  if (engine === "sqlite") {
    writeFileSync(join(scratch, "release.db"), database);
    return `sqlite:${join(scratch, "release.db")}`;
  }
  const url = await newDatabase();
  await query(url, database.toString());
  return url;
}

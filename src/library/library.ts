import { lockPerson } from "../people/people.ts";
import type { Engine, Store } from "../store/store.ts";
import type { Db } from "../store/tables.ts";

/** One person's saves, inside a transaction that holds that person's lock. */
export interface Library {
  db: Db;
  /** Each engine has a search index of its own kind. */
  engine: Engine;
  personId: number;
}

/** Locks a person's library inside the caller's transaction. */
export async function openLibrary(db: Db, engine: Engine, personId: number): Promise<Library> {
  await lockPerson(db, engine, personId);
  return { db, engine, personId };
}

/** Runs `work` on a person's library in a transaction of its own. */
export function changeLibrary<T>(store: Store, personId: number, work: (library: Library) => Promise<T>): Promise<T> {
  return store.write(async (db) => work(await openLibrary(db, store.engine, personId)));
}

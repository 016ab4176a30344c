import { Keyv, type KeyvStoreAdapter, type StoredData } from "keyv";
import { prepared } from "../../store/prepared.ts";
import { inBatches } from "../../store/store.ts";
import type { SeenTable } from "../../store/tables/feeds.ts";
import type { Db } from "../../store/tables.ts";

/**
 * One feed's seen keys, each with the id of its entry. They live in the transaction that `db` is, so a key is
 * never stored without the posts that it stands for.
 */
export function seenKeys(db: Db, feedId: number): Keyv<number> {
  return new Keyv<number>({
    store: new SeenStore(db, feedId),
    // Keyv would otherwise read a database fault as "not seen".
    throwOnErrors: true,
    useKeyPrefix: false,
    // Keys are pruned with their entry and never expire, so a row holds the bare id, without Keyv's JSON envelope.
    serialize: ({ value }) => String(value),
    deserialize: <Value>(stored: string) => ({ value: Number(stored) as Value }),
  });
}

const BATCH = 100;

const selectKeys = prepared((db, { feedId, keys }: { feedId: number; keys: string[] }) =>
  db.selectFrom("seen").select(["key", "entryId"]).where("feedId", "=", feedId).where("key", "in", keys),
);

const upsertKeys = prepared((db, rows: SeenTable[]) =>
  db
    .insertInto("seen")
    .values(rows)
    .onConflict((conflict) =>
      conflict.columns(["feedId", "key"]).doUpdateSet((row) => ({ entryId: row.ref("excluded.entryId") })),
    ),
);

class SeenStore implements KeyvStoreAdapter {
  readonly opts = {};

  constructor(
    private readonly db: Db,
    private readonly feedId: number,
  ) {}

  on(): this {
    return this;
  }

  async getMany<Value>(keys: string[]): Promise<StoredData<Value | undefined>[]> {
    const found = new Map<string, string>();
    for (const batch of inBatches(keys, BATCH)) {
      const rows = await selectKeys(this.db, { feedId: this.feedId, keys: batch });
      for (const { key, entryId } of rows) found.set(key, String(entryId));
    }
    return keys.map((key) => found.get(key) as Value | undefined);
  }

  async setMany(entries: { key: string; value: string }[]): Promise<void> {
    // PostgreSQL refuses a statement that writes one row twice.
    const latest = new Map(
      entries.map(({ key, value }) => [key, { feedId: this.feedId, key, entryId: Number(value) }]),
    );
    for (const batch of inBatches([...latest.values()], BATCH)) await upsertKeys(this.db, batch);
  }

  async deleteMany(keys: string[]): Promise<boolean> {
    for (const batch of inBatches(keys)) {
      await this.db.deleteFrom("seen").where("feedId", "=", this.feedId).where("key", "in", batch).execute();
    }
    return true;
  }

  async get<Value>(key: string): Promise<StoredData<Value> | undefined> {
    return (await this.getMany<Value>([key]))[0] as StoredData<Value> | undefined;
  }

  set(key: string, value: string): Promise<void> {
    return this.setMany([{ key, value }]);
  }

  delete(key: string): Promise<boolean> {
    return this.deleteMany([key]);
  }

  async clear(): Promise<void> {
    await this.db.deleteFrom("seen").where("feedId", "=", this.feedId).execute();
  }
}

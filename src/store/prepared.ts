import type { Compilable, CompiledQuery } from "kysely";
import type { Db } from "./tables.ts";

/**
 * A query with more values than this is rare, and is built anew each time rather than kept in memory. The widest common
 * query, which inserts a batch of entries, must stay below this: it has 25 rows of about 20 columns.
 */
const MAX_VALUES = 600;
const SLOT = "\0slot ";

interface Compiled<Row> {
  query: CompiledQuery<Row>;
  /** For each parameter, which of the values fills it; -1 for a constant. */
  valueIndexes: number[];
}

/**
 * A query that is built once and run many times. Building one costs several times what SQLite takes to run it, which
 * shows when it is run for every feed.
 *
 * `build` is given placeholders for the values, so it must put them in the query without looking at them. They are plain
 * data with the same keys in the same order at every call, and may hold one array whose length varies. Where the keys do
 * vary, `shapeOf` must tell the variants apart.
 */
export function prepared<Values, Row>(
  build: (db: Db, values: Values) => Compilable<Row>,
  shapeOf?: (values: Values) => string,
): (db: Db, values: Values) => Promise<Row[]> {
  const dialects = new WeakMap<object, Map<number | string, Compiled<Row>>>();
  return async (db, values) => {
    const flat = flatten(values, []);
    if (flat.length > MAX_VALUES) return (await db.executeQuery(build(db, values))).rows;
    const executor = db.getExecutor();
    const { adapter } = executor;
    const byShape = dialects.get(adapter) ?? new Map<number | string, Compiled<Row>>();
    const shape = shapeOf?.(values) ?? flat.length;
    let compiled = byShape.get(shape);
    if (!compiled) {
      let next = 0;
      const query = build(db, mapLeaves(values, () => SLOT + next++) as Values).compile();
      const valueIndexes = query.parameters.map((one) =>
        String(one).startsWith(SLOT) ? Number(String(one).slice(SLOT.length)) : -1,
      );
      compiled = { query, valueIndexes };
      dialects.set(adapter, byShape.set(shape, compiled));
    }
    const { query, valueIndexes } = compiled;
    const parameters = valueIndexes.map((index, i) => (index < 0 ? query.parameters[i] : flat[index]));
    const filled = { sql: query.sql, query: query.query, queryId: query.queryId, parameters };
    return (await executor.executeQuery<Row>(filled)).rows;
  };
}

function flatten(value: unknown, leaves: unknown[]): unknown[] {
  if (typeof value !== "object" || value === null) leaves.push(value);
  else if (Array.isArray(value)) for (const part of value) flatten(part, leaves);
  else {
    // `Object.values` takes several times as long, and most parts are no objects.
    for (const name in value) {
      const part = (value as Record<string, unknown>)[name];
      if (typeof part === "object") flatten(part, leaves);
      else leaves.push(part);
    }
  }
  return leaves;
}

function mapLeaves(value: unknown, replace: () => string): unknown {
  if (typeof value !== "object" || value === null) return replace();
  if (Array.isArray(value)) return value.map((part) => mapLeaves(part, replace));
  return Object.fromEntries(Object.entries(value).map(([name, part]) => [name, mapLeaves(part, replace)]));
}

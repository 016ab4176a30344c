import { MB } from "../../src/feeds/storage/size.ts";
import { type Cost, readCosts } from "../../src/maintenance/costs.ts";
import type { Db } from "../../src/store/tables.ts";
import { pluralize } from "../../src/text/plural.ts";
import { type Finding, ok } from "./finding.ts";

const formatSize = (bytes: number): string =>
  bytes < MB ? `${Math.ceil(bytes / 1000)} KB` : `${(bytes / MB).toFixed(1)} MB`;

export async function checkCosts(db: Db, now: number): Promise<Finding[]> {
  const { feedBytes, feedEntries, serverBytes, serverPosts } = await readCosts(db, now);
  return [
    ...ranking("Feeds that store most", feedBytes, formatSize),
    ...ranking("Feeds with most entries in the last day", feedEntries, (count) => pluralize(count, "entry", "entries")),
    ...ranking("Servers that store most", serverBytes, formatSize),
    ...ranking("Servers with most posts in the last day", serverPosts, (count) => pluralize(count, "post")),
  ];
}

function ranking(heading: string, costs: Cost[], format: (amount: number) => string): Finding[] {
  if (costs.length === 0) return [];
  return [{ ...ok(`${heading}:`), list: costs.map(({ name, amount }) => `${format(amount)}: ${name}`) }];
}

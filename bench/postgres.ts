// What a check and a stored entry cost on PostgreSQL, in the bot and in the server. Arguments: FEEDS HOSTS.
import { setTimeout } from "node:timers/promises";
import { findBinaries, query, startCluster } from "../test/postgres/cluster.ts";
import { startFeedServer } from "./feeds.ts";
import { cpuSecondsOf, importUrls, measureFeedkeep, round, tempEnvironment } from "./measure.ts";

const [feeds = 10_000, hosts = 100] = process.argv.slice(2).map(Number);
const binaries = findBinaries();
if (!binaries) {
  console.log("PostgreSQL's server is not installed, so this is left out.");
  process.exit();
}

const [cluster, server] = await Promise.all([startCluster(binaries), startFeedServer(hosts)]);
const place = tempEnvironment({ DATABASE_URL: cluster.url });
const rows = [];
try {
  await importUrls(place, server.urls(feeds), "terminal");
  for (const work of ["first load", "nothing changed", "one new entry in each"]) {
    if (work === "one new entry in each") await server.publish();
    // Autovacuum would have done this by the next round.
    await query(cluster.url, "vacuum analyze");
    const before = await serverCpuSeconds();
    const cost = await measureFeedkeep(place, "poll");
    const spent = round((await serverCpuSeconds()) - before);
    const [{ size }] = await query(cluster.url, "select pg_database_size(current_database()) as size");
    rows.push({ feeds, hosts, work, ...cost, serverCpuSeconds: spent, databaseMB: Math.round(size / 1e6) });
  }
} finally {
  server.close();
  await cluster.remove();
}
console.table(rows);

/** A connection's CPU time is added to the server's only when its process has ended, hence the wait. */
async function serverCpuSeconds(): Promise<number> {
  await setTimeout(1000);
  return cpuSecondsOf(cluster.pid());
}

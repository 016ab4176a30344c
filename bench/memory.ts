// Resident memory over many rounds of 10,000 feeds, with both platforms connected. Argument: the number of rounds.
import { inBatches } from "../src/store/store.ts";
import { startFeedServer } from "./feeds.ts";
import { measureFeedkeep } from "./measure.ts";
import { memoryOf, startRound, startTestbed } from "./testbed.ts";

const CHANGED_ONE_IN = 100;
const rounds = Number(process.argv[2] ?? 30);

const server = await startFeedServer(100);
const testbed = await startTestbed({ POLL_INTERVAL: "1h", POLL_INTERVAL_MAX: "1h" });
const urls = server.urls(10_000, (feed) => (feed % CHANGED_ONE_IN === 0 ? 20 : 1));
for (const [index, batch] of inBatches(urls, 100).entries()) {
  await testbed.follow((index % 5 === 0 ? testbed.slack : testbed.discord).seat(), batch);
}
await measureFeedkeep(testbed, "poll");

const bot = await testbed.startBot();
const rows = [{ round: 0, ...memoryOf(bot) }];
for (let round = 1; round <= rounds; round++) {
  await server.publish(CHANGED_ONE_IN);
  const { seconds } = await startRound(testbed);
  await testbed.commandsDuring(seconds);
  if (round === 1 || round % 5 === 0) rows.push({ round, ...memoryOf(bot) });
}
console.table(rows);
await testbed.close();
server.close();

// Counts lost, repeated and reordered posts while sends fail and the bot is killed. Arguments: `posts=N` and `kills=N` in
// all, `seed=N`, and `bots=N` to share them between that many separate installations, since the platforms' pace limits one.
import { readArguments } from "./arguments.ts";
import { type Tally, WAYS } from "./soak/channel.ts";
import { soak } from "./soak/installation.ts";
import { countCell, printTable } from "./table.ts";

const { posts = 5000, kills = 15, bots = 1, seed = 1 } = readArguments([], ["posts", "kills", "bots", "seed"]);

const started = Date.now();
const results = await Promise.all(
  Array.from({ length: bots }, (_, n) => soak({ posts: posts / bots, kills: kills / bots, seed: seed + n })),
);
const tallies = results.flatMap((result) => result.tallies);

const COLUMNS = { posts: "Posts", messages: "Messages", faults: "Faults" } as const;
const FAILURES = { lost: "Lost", repeated: "Repeated", outOfOrder: "Out of order" } as const;
const sum = (some: Tally[], key: keyof typeof COLUMNS | keyof typeof FAILURES): number =>
  some.reduce((total, tally) => total + tally[key], 0);
const keysOf = <Key extends string>(record: Record<Key, unknown>): Key[] => Object.keys(record) as Key[];
const cells = (some: Tally[]): string[] =>
  [...keysOf(COLUMNS), ...keysOf(FAILURES)].map((key) => countCell(sum(some, key)));

printTable(
  ["Follows with", ...Object.values(COLUMNS), ...Object.values(FAILURES)],
  [...keysOf(WAYS).map((way) => [way, ...cells(tallies.filter((one) => one.way === way))]), ["All", ...cells(tallies)]],
  1,
);
const killed = results.reduce((total, result) => total + result.kills, 0);
const inSlack = sum(
  tallies.filter(({ platform }) => platform === "slack"),
  "posts",
);
const seconds = Math.round((Date.now() - started) / 1000);
console.log(`\n${killed} kills in ${seconds} s. ${countCell(inSlack)} of the posts went to Slack.`);
process.exit(keysOf(FAILURES).some((key) => sum(tallies, key) > 0) ? 1 : 0);

// `npm run bench [NAME [ARGUMENT...]]`. Each benchmark has a process to itself.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const NAMES = [
  "web",
  "web-round",
  "peers",
  "profile",
  "postgres",
  "round",
  "memory",
  "delivery",
  "push",
  "parse",
  "search",
  "reader",
  "neighbours",
  "soak",
];

const [chosen = "web", ...rest] = process.argv.slice(2);
if (chosen !== "all" && !NAMES.includes(chosen)) {
  console.error(`There is no benchmark “${chosen}”. Choose from ${NAMES.join(", ")} and all.`);
  process.exit(1);
}
for (const name of chosen === "all" ? NAMES : [chosen]) {
  console.log(`\n# ${name}`);
  const file = fileURLToPath(new URL(`./${name}.ts`, import.meta.url));
  const { status } = spawnSync(process.execPath, [...process.execArgv, file, ...rest], { stdio: "inherit" });
  if (status !== 0) process.exitCode = 1;
}

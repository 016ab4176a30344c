// What one member's or one feed's worst costs everybody else. Runs each file of neighbours/, or the one that is named.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";

const folder = new URL("./neighbours/", import.meta.url);
const [chosen, ...rest] = process.argv.slice(2);
for (const name of chosen ? [`${chosen}.ts`] : readdirSync(folder)) {
  console.log(`\n## ${name}`);
  const file = fileURLToPath(new URL(name, folder));
  const { status } = spawnSync(process.execPath, [...process.execArgv, file, ...rest], { stdio: "inherit" });
  if (status !== 0) process.exitCode = 1;
}

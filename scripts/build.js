// Plain JavaScript, because this runs on a fresh clone before anything is installed.
import { spawnSync } from "node:child_process";
import { chmodSync, cpSync, existsSync, rmSync, statSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

/** Output goes to standard error and input is left alone: both may belong to a piped terminal chat. */
function run(command) {
  const { status } = spawnSync(command, { shell: true, stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

const compiler = "node_modules/typescript/bin/tsc";
if (!existsSync(compiler)) run("npm ci --include=dev");
rmSync("dist", { recursive: true, force: true });
run(`"${process.execPath}" ${compiler}`);
cpSync("adapters/web/styles", "dist/adapters/web/styles", { recursive: true });
if (existsSync("dist/bin/feedkeep.js"))
  chmodSync("dist/bin/feedkeep.js", statSync("dist/bin/feedkeep.js").mode | 0o111);

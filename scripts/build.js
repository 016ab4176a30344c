// Installs what is missing and compiles what has changed.
// Plain JavaScript, because this runs on a fresh clone before anything is installed.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const COMPILER = "node_modules/typescript/bin/tsc";
const STAMP = "dist/.sources";
/** Scripts inherit the flags of the npm command that runs them. These override any that would install elsewhere. */
const LOCAL_INSTALL_FLAGS = "--include=dev --prefix . --global=false --location=project --dry-run=false";

/**
 * Output goes to standard error and standard input is not read: a piped terminal chat may be using both streams.
 * @param {string} command
 */
function run(command) {
  const { status } = spawnSync(command, { shell: true, stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

/** @param {string} path */
const readJson = (path) => JSON.parse(fs.readFileSync(path, "utf8"));

function checkNode() {
  const oldest = readJson("package.json").engines.node.replace(">=", "");
  if (process.versions.node.localeCompare(oldest, "en", { numeric: true }) >= 0) return;
  console.error(`Feedkeep needs Node ${oldest} or newer, and this is ${process.version}. See https://nodejs.org.`);
  process.exit(1);
}

/** Whether package-lock.json lists other versions than are installed, as after `git pull`. */
function isInstallOutdated() {
  const record = "node_modules/.package-lock.json";
  if (!fs.existsSync(record)) return false;
  const installed = readJson(record).packages;
  return Object.entries(readJson("package-lock.json").packages).some(
    ([path, { version, optional }]) => path && !optional && installed[path]?.version !== version,
  );
}

/**
 * For `npm install --global GIT_URL`, npm prepares a temporary clone with a second install, which inherits --global and
 * so replaces the package's folder with a link to that clone. This puts the folder back. It is still empty then only
 * because package.json bundles a dependency, which makes npm unpack this package before the others.
 */
function restoreGlobalFolder() {
  const prefix = process.env.npm_config_global_prefix ?? "";
  const folder = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules", "feedkeep");
  if (!fs.existsSync(folder) || fs.realpathSync(folder) !== fs.realpathSync(".")) return;
  fs.unlinkSync(folder);
  fs.mkdirSync(folder);
}

function install() {
  // A linked node_modules belongs to another checkout, and an install here would empty it.
  if (fs.lstatSync("node_modules", { throwIfNoEntry: false })?.isSymbolicLink()) {
    if (fs.existsSync(COMPILER)) return;
    console.error(
      "node_modules is a link to a folder without TypeScript. Run npm ci where it leads, or remove the link.",
    );
    process.exit(1);
  }
  // Set while npm prepares the clone of a git dependency, which is only compiled and never run.
  const temporary = Boolean(process.env._PACOTE_NO_PREPARE_);
  if (temporary) restoreGlobalFolder();
  // npm accepts an inherited --allow-scripts only for a global install. A local one reads allowScripts in package.json.
  delete process.env.npm_config_allow_scripts;
  if (!fs.existsSync(COMPILER)) {
    console.error("Installing what Feedkeep needs. This takes a minute or two, once.");
    run(`npm ci ${LOCAL_INSTALL_FLAGS}${temporary ? " --ignore-scripts" : ""}`);
  } else if (process.env.npm_lifecycle_event !== "prepare" && isInstallOutdated()) {
    console.error("package-lock.json has changed. Updating what is installed.");
    run(`npm install --no-save ${LOCAL_INSTALL_FLAGS}`);
  }
}

function fingerprint() {
  /** @param {string} folder */
  const filesIn = (folder) =>
    fs.readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) => join(folder, name));
  const sources = readJson("tsconfig.json").include.flatMap(filesIn);
  const hash = createHash("sha1");
  for (const path of ["package.json", "tsconfig.json", "scripts/build.js", ...sources.sort()]) {
    if (fs.statSync(path, { throwIfNoEntry: false })?.isFile()) hash.update(path).update(fs.readFileSync(path));
  }
  return hash.digest("hex");
}

/** Leaves an up-to-date dist/ alone: a bot running beside `npm start -- doctor` still loads modules from it. */
function compile() {
  const sources = fingerprint();
  if (fs.existsSync(STAMP) && fs.readFileSync(STAMP, "utf8") === sources) return;
  fs.rmSync("dist", { recursive: true, force: true });
  run(`"${process.execPath}" ${COMPILER}`);
  fs.cpSync("adapters/web/styles", "dist/adapters/web/styles", { recursive: true });
  fs.chmodSync("dist/bin/feedkeep.js", 0o755);
  fs.writeFileSync(STAMP, sources);
}

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
checkNode();
install();
compile();

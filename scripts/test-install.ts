// Installs the last commit outside the checkout in each way that people do, and runs the main job from there.
// `npm run test:install -- git-global` tries only that method.
//
// Where no prebuilt binary can be fetched, better-sqlite3 compiles for minutes, so each install is handed this
// checkout's binding as its prebuilt one. That leaves unproved that the binding can be fetched or compiled, which
// installing the checkout has shown.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { readerSettings, signInLink } from "../test/adapters/web/client.ts";
import { until } from "../test/until.ts";
import { follow, PLATFORMS, posted, startSurroundings } from "../test/world.ts";

const METHODS = ["tarball-local", "tarball-global", "git-local", "git-global"];
const SHIPPED =
  /^package\/(dist\/.+\.(js|css|svg)|node_modules\/ipaddr\.js\/.+|package\.json|README\.md|LICENSE|\.env\.example)$/;

const tempDir = mkdtempSync(join(tmpdir(), "feedkeep-install-"));
const clone = join(tempDir, "clone");
const npmEnv = {
  // The variables that `npm run` sets for this checkout must not reach the installs.
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local)/.test(name)),
  ),
  npm_config_better_sqlite3_local_prebuilds: tempDir,
  npm_config_prefer_offline: "true",
  npm_config_loglevel: "error",
  npm_config_audit: "false",
  // If the supplied binding is not used, this makes node-gyp fail at once instead of compiling.
  NODE_GYP_FORCE_PYTHON: "false",
};

async function run(cwd: string, program: string, ...args: string[]): Promise<string> {
  return (await promisify(execFile)(program, args, { cwd, env: npmEnv, maxBuffer: 1e8 })).stdout.trim();
}

async function supplyPrebuiltBinding(): Promise<void> {
  const folder = resolve("node_modules/better-sqlite3");
  const { version } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const name = `better-sqlite3-v${version}-node-v${process.versions.modules}-${process.platform}-${process.arch}.tar.gz`;
  await run(folder, "tar", "-czf", join(tempDir, name), "build/Release/better_sqlite3.node");
}

/** Packs from a fresh clone with nothing installed. */
async function pack(): Promise<string> {
  const printed = await run(clone, "npm", "pack", "--silent", "--pack-destination", tempDir);
  const tarball = join(tempDir, printed);
  const files = (await run(tempDir, "tar", "-tzf", tarball)).split("\n");
  assert.deepEqual(
    files.filter((file) => !SHIPPED.test(file)),
    [],
    "The package holds files that it does not need",
  );
  console.log(`Packed ${files.length} files, ${Math.round(readFileSync(tarball).length / 1000)} kB`);
  return tarball;
}

/** Returns the installed executable and the folder of its dependencies. */
async function install(method: string, source: string): Promise<{ executable: string; modules: string }> {
  const home = join(tempDir, method);
  mkdirSync(home);
  if (method.endsWith("global")) {
    await run(home, "npm", "install", "--global", "--prefix", home, "--allow-scripts=better-sqlite3", source);
    return { executable: join(home, "bin/feedkeep"), modules: join(home, "lib/node_modules/feedkeep/node_modules") };
  }
  writeFileSync(join(home, "package.json"), JSON.stringify({ allowScripts: { "better-sqlite3": true } }));
  await run(home, "npm", "install", source);
  return { executable: join(home, "node_modules/.bin/feedkeep"), modules: join(home, "node_modules") };
}

/** Signs in by the link from the chat, and loads the first page with all that it needs. */
async function checkWebReader(link: string, word: string): Promise<void> {
  const { origin } = new URL(link);
  const signedIn = await fetch(link, {
    method: "POST",
    body: new URLSearchParams(),
    headers: { origin },
    redirect: "manual",
  });
  const cookie = signedIn.headers
    .getSetCookie()
    .map((each) => each.split(";")[0])
    .join("; ");
  const page = await (await fetch(origin, { headers: { cookie } })).text();
  assert.ok(page.includes(word), "The web reader does not show the new entry");
  const assets = page.match(/\/assets\/[^"]+/g) ?? [];
  assert.ok(assets.some((path) => path.endsWith(".css")) && assets.some((path) => path.endsWith(".js")));
  for (const path of assets) assert.equal((await fetch(origin + path)).status, 200, path);
}

async function smokeTest({ executable, modules }: { executable: string; modules: string }): Promise<void> {
  const around = await startSurroundings(await readerSettings());
  const options = { cwd: around.folder, env: { PATH: process.env.PATH, ...around.env } };
  const bot = promisify(execFile)(executable, [], options);
  const job = async (): Promise<void> => {
    await until("the bot to connect", () => around.discord.connected() && around.slack.connected(), 120);
    for (const platform of PLATFORMS) {
      const seat = around[platform].seat();
      const entry = (await follow(seat, around.site.feed())).add();
      await seat.click(await posted(seat, entry), /Save/);
      assert.ok((await seat.command("readlater")).text.includes(entry.word), `The save in ${platform} is not listed`);
      await checkWebReader(await signInLink(seat), entry.word);
    }
  };
  try {
    await Promise.race([job(), bot.then(() => assert.fail("The bot ended early"))]);
  } finally {
    bot.child.kill();
    await bot.finally(() => around.close());
  }

  // Remove the binding, as after an install that was not allowed to run scripts.
  rmSync(join(modules, "better-sqlite3/build"), { recursive: true });
  await assert.rejects(run(tempDir, executable, "poll"), {
    stderr: /^SQLite's native binding is missing.*npm rebuild.*\n$/,
  });
}

try {
  const methods = process.argv.length > 2 ? process.argv.slice(2) : METHODS;
  assert.ok(
    methods.every((method) => METHODS.includes(method)),
    `The methods are ${METHODS.join(", ")}`,
  );
  await supplyPrebuiltBinding();
  await run(".", "git", "clone", "--quiet", ".", clone);
  let tarball: string | undefined;
  for (const method of methods) {
    if (method.startsWith("tarball")) tarball ??= await pack();
    await smokeTest(await install(method, method.startsWith("git") ? `git+${pathToFileURL(clone)}` : `${tarball}`));
    console.log(`${method}: follows, posts, saves and serves the web reader`);
  }
} finally {
  rmSync(tempDir, { recursive: true, force: true });
}

// Isolates a benchmark in Linux namespaces where the only network is loopback and the only name server is 127.0.0.1.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { networkInterfaces } from "node:os";
import { join } from "node:path";
import { tempEnvironment } from "../measure.ts";
import { isInstalled } from "../programs.ts";

const INSIDE = "FEEDKEEP_BENCH_NAMESPACE";
const UNSHARE_FLAGS = ["--map-root-user", "--net", "--mount"];
const PACKAGES = { unshare: "util-linux", mount: "mount", ip: "iproute2", openssl: "openssl", "/usr/bin/time": "time" };

/** Outside the namespaces, runs this script again inside new ones and exits with its status. Inside, returns. */
export function enterNamespace(): void {
  if (process.env[INSIDE]) {
    configure();
    return;
  }
  requireSupport();
  const command = [process.execPath, ...process.execArgv, ...process.argv.slice(1)];
  const env = { ...process.env, [INSIDE]: "1" };
  process.exit(spawnSync("unshare", [...UNSHARE_FLAGS, ...command], { stdio: "inherit", env }).status ?? 1);
}

function requireSupport(): void {
  if (process.platform !== "linux") refuse("Linux, for a network namespace. Try `npm run bench parse` here.");
  const missing = Object.entries(PACKAGES).filter(([command]) => !isInstalled(command));
  if (missing.length > 0) {
    refuse(`${missing.map(([command, name]) => `${command} (Debian's package ${name})`).join(", ")}.`);
  }
  const { status, stderr } = spawnSync("unshare", [...UNSHARE_FLAGS, "true"], { encoding: "utf8" });
  if (status !== 0) refuse(`namespaces. Allow user namespaces, or run it as root. ${stderr.trim()}`);
}

function configure(): void {
  // A new network namespace has no interface up. Anywhere else, the mounts below would change the machine's own resolver.
  if (Object.keys(networkInterfaces()).length > 0) refuse(`a namespace of its own. Unset ${INSIDE}.`);
  execFileSync("ip", ["link", "set", "lo", "up"]);
  const { folder } = tempEnvironment();
  // systemd-resolved and nscd are reached through Unix sockets, which a network namespace does not cut off.
  const files = { "resolv.conf": "nameserver 127.0.0.1\n", "nsswitch.conf": "hosts: files dns\n" };
  for (const [name, text] of Object.entries(files)) {
    writeFileSync(join(folder, name), text);
    if (existsSync(`/etc/${name}`)) execFileSync("mount", ["--bind", join(folder, name), `/etc/${name}`]);
  }
  if (existsSync("/var/run/nscd")) execFileSync("mount", ["-t", "tmpfs", "tmpfs", "/var/run/nscd"]);
}

function refuse(need: string): never {
  console.error(`This benchmark needs ${need}`);
  process.exit(1);
}

// A throwaway PostgreSQL cluster, from the binaries that the machine has.
import { type ChildProcess, execFile, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";
import pg from "pg";
import { freePort } from "../free-port.ts";
import { until } from "../until.ts";

/** Debian and Ubuntu, Red Hat, Homebrew and Postgres.app keep the server's programs off the PATH. */
const PLACES = [
  ["/usr/lib/postgresql", /^\d/],
  ["/usr", /^pgsql-/],
  ["/opt/homebrew/opt", /^postgresql/],
  ["/usr/local/opt", /^postgresql/],
  ["/Applications/Postgres.app/Contents/Versions", /^\d/],
] as const;

export function findBinaries(): string | undefined {
  const usual = PLACES.flatMap(([parent, pattern]) =>
    (existsSync(parent) ? readdirSync(parent) : [])
      .filter((name) => pattern.test(name))
      .sort((a, b) => b.localeCompare(a, "en", { numeric: true }))
      .map((name) => join(parent, name, "bin")),
  );
  return [...(process.env.PATH ?? "").split(delimiter), ...usual].find((folder) =>
    ["initdb", "postgres"].every((program) => existsSync(join(folder, program))),
  );
}

export async function query(url: string, text: string) {
  const client = new pg.Client(url);
  await client.connect();
  return (await client.query(text).finally(() => client.end())).rows;
}

export async function startCluster(binaries: string) {
  const folder = mkdtempSync(join(tmpdir(), "feedkeep-postgres-"));
  // PostgreSQL refuses to run as root.
  const idOfNobody = (flag: string) => Number(execFileSync("id", [flag, "nobody"], { encoding: "utf8" }));
  const user = process.getuid?.() === 0 ? { uid: idOfNobody("-u"), gid: idOfNobody("-g") } : undefined;
  if (user) chownSync(folder, user.uid, user.gid);
  const options = { ...user, cwd: folder, env: { LC_ALL: "C" } };
  const flags = ["--pgdata=data", "--username=postgres", "--auth=trust", "--encoding=UTF8", "--no-sync"];
  await promisify(execFile)(join(binaries, "initdb"), flags, options);

  const port = await freePort();
  const url = `postgres://postgres@127.0.0.1:${port}/postgres`;
  const settings = [
    `port=${port}`,
    "listen_addresses=127.0.0.1",
    "unix_socket_directories=",
    "fsync=off",
    "full_page_writes=off",
    "autovacuum=off",
    "max_connections=300",
  ];
  let server: ChildProcess;

  async function start() {
    const args = ["-D", "data", ...settings.flatMap((setting) => ["-c", setting])];
    server = spawn(join(binaries, "postgres"), args, { ...options, stdio: "ignore" });
    await until("PostgreSQL to start", () => query(url, "select 1").catch(() => null));
  }

  /** As in a crash: nobody is told, and the next start has to recover. */
  async function stop() {
    if (server.kill("SIGQUIT")) await once(server, "exit");
  }

  await start();
  return {
    url,
    start,
    stop,
    pid: () => server.pid,
    async remove() {
      await stop();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

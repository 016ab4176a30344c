import { existsSync, mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileErrorReason } from "../../files.ts";
import { assertOpenable, openFile } from "./open.ts";

/** A restored copy skips this many ids, so that the buttons on later messages never lead to another post. */
const POSTS_AFTER_BACKUP = 10_000_000;

/**
 * Makes this the only process that posts from a database file, and returns the function that unlocks it. The operating system holds
 * the lock, so it ends with the process, however that ends.
 */
export function lockForPosting(path: string, refusal?: string): () => void {
  if (path === ":memory:") return () => {};
  const lockPath = `${existsSync(path) ? realpathSync(path) : path}.lock`;
  // A lock file can never be safely removed, so none is made beside something that is no database.
  if (!existsSync(lockPath)) assertOpenable(path);
  const lock = openFile(lockPath, { timeout: 2000 });
  try {
    lock.exec("pragma journal_mode = off; begin exclusive");
  } catch (cause) {
    lock.close();
    if ((cause as { code?: string }).code !== "SQLITE_BUSY") throw cause;
    throw new Error(
      refusal ??
        `Another Feedkeep is already running on ${path}. Stop it first; to run several, use PostgreSQL. ` +
          "import, export and backup do work beside a running bot.",
    );
  }
  return () => lock.close();
}

/** Writes a consistent copy, while the bot runs or not, and checks it before giving it its name. */
export function backUp(path: string, target: string): void {
  if (!existsSync(path)) throw new Error(`There is no database at ${path} to back up. Check DATABASE_URL.`);
  if (/(?:^|[\\/])$/.test(target) || (existsSync(target) && statSync(target).isDirectory()))
    throw new Error(`Name a file for the copy, not a folder. For example: ${join(target, "feedkeep-copy.db")}`);
  if (existsSync(target)) throw new Error(`${target} already exists. Choose another name, or remove it first.`);
  const partial = `${target}.partial`;
  const source = openFile(path, { readonly: true });
  try {
    mkdirSync(dirname(target), { recursive: true, mode: 0o700 });
    rmSync(partial, { force: true });
    // It holds people's saves and the passwords of feeds.
    writeFileSync(partial, "", { mode: 0o600 });
    source.prepare("vacuum into ?").run(partial);
    const copy = openFile(partial);
    copy.exec(`insert into sqlite_sequence select 'posts', 0 except select name, 0 from sqlite_sequence`);
    copy.exec(`update sqlite_sequence set seq = seq + ${POSTS_AFTER_BACKUP} where name = 'posts'`);
    const integrity = copy.pragma("integrity_check", { simple: true });
    copy.close();
    if (integrity !== "ok") throw new Error(`the copy is damaged (${String(integrity)})`);
    renameSync(partial, target);
  } catch (cause) {
    if (existsSync(partial) && statSync(partial).isFile()) rmSync(partial);
    throw new Error(`Could not copy ${path} to ${target}: ${fileErrorReason(cause)}.`, { cause });
  } finally {
    source.close();
  }
}

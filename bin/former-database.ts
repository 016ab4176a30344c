import { closeSync, existsSync, openSync, readSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { sqlitePath } from "../src/settings/values.ts";

const SQLITE_HEADER = "SQLite format 3\0";

/**
 * Release 0.1.0 read DATABASE_URL with `~` as a folder's name and, in `.env`, only up to a `#`. A database that it made
 * there stays in use until someone moves it. `formerUrl` is the setting as that release read it.
 */
export function findFormerDatabase(meantPath: string, formerUrl: string): { path: string; notice: string } | null {
  const meant = resolve(meantPath);
  const written = sqlitePath(formerUrl.trim()) ?? meant;
  // Someone may have put the value in quotes since, without moving the database.
  const places = existsSync(meant) ? [written] : [written, written.replace(/#.*/, "")];
  const formerPath = places.find((place) => resolve(place) !== meant && mayBeDatabase(place));
  if (!formerPath) return null;
  const path = resolve(formerPath);
  const cause = formerPath.startsWith("~") ? "took ~ for a folder's name" : "cut DATABASE_URL at its #";
  const taken = existsSync(meant) ? ` The file that is at ${meant} now is not in use: move it away first.` : "";
  return {
    path,
    notice:
      `Using the database ${path}, which an earlier Feedkeep made because it ${cause}. ` +
      `To move it, stop Feedkeep and rename that file to ${meant}, and likewise its -wal file if there is one.${taken}`,
  };
}

/** A file that cannot be read counts, so that opening it fails and no empty database takes its place. */
function mayBeDatabase(path: string): boolean {
  try {
    if (!statSync(path).isFile()) return false;
    const [file, header] = [openSync(path, "r"), Buffer.alloc(SQLITE_HEADER.length)];
    readSync(file, header);
    closeSync(file);
    return header.toString("latin1") === SQLITE_HEADER;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EACCES";
  }
}

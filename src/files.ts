import { accessSync, constants, existsSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { getSystemErrorMap } from "node:util";

const REASONS: Record<string, string> = {
  EACCES: "this user lacks the permission",
  EPERM: "this user lacks the permission",
  EISDIR: "it is a folder",
  ENOTDIR: "a part of its path is a file, not a folder",
  EEXIST: "a part of its path is a file, not a folder",
  ENOSPC: "the disk is full",
  EROFS: "the disk is read-only",
};

/** Why a file could not be read or written, as a clause without the system's error code. */
export function fileErrorReason(error: unknown): string {
  const { code = "", errno = 0, message } = error as NodeJS.ErrnoException;
  return REASONS[code] ?? getSystemErrorMap().get(errno)?.[1] ?? message;
}

/** Reads a leading `~` as the home folder. No shell does that in `.env`, after `sqlite:`, or in the terminal chat. */
export function expandHome(path: string): string {
  return /^~(?:[\\/]|$)/.test(path) ? join(homedir(), path.slice(2)) : path;
}

/** A path that the operator typed. `~` is the home folder, unless the path exists as it is written. */
export function typedPath(path: string): string {
  return existsSync(path) ? path : expandHome(path);
}

/** A sentence that says why the file cannot be read, or null if it can. */
export function whyUnreadable(path: string): string | null {
  try {
    if (statSync(path).isDirectory()) return `${path} is a folder, not a file.`;
    accessSync(path, constants.R_OK);
    return null;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return `There is no file ${path}.`;
    return `Cannot read ${path}: ${fileErrorReason(error)}.`;
  }
}

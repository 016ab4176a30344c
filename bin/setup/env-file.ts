import {
  chownSync,
  existsSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { fileErrorReason } from "../../src/files.ts";
import { ASSIGNMENT, quoteValue } from "../../src/settings/env-text.ts";
import { decodeText } from "../../src/text/decode.ts";

/** Null removes a setting. */
export type Changes = Record<string, string | null>;

/** Edits existing settings in place, and appends new ones. */
export function withChanges(text: string, changes: Changes): string {
  const unplaced = new Map(Object.entries(changes));
  const edited = text.replace(ASSIGNMENT, (whole, start: string, name: string, _, comment: string, end: string) => {
    if (!Object.hasOwn(changes, name)) return whole;
    unplaced.delete(name);
    const value = changes[name];
    return typeof value !== "string" ? "" : `${start}${written(name, value)}${comment.replace(/^#/, " #")}${end}`;
  });
  const lineEnd = /\r\n|\r|\n/.exec(text)?.[0] ?? "\n";
  const added = [...unplaced]
    .map(([name, value]) => (value === null ? "" : `${name}=${written(name, value)}${lineEnd}`))
    .join("");
  return edited + (added && /[^\r\n]$/.test(edited) ? lineEnd : "") + added;
}

/** In quotes if it needs them, and as one character for each byte of UTF-8, like the rest of the text. */
function written(name: string, value: string): string {
  return Buffer.from(quoteValue(name, value)).toString("latin1");
}

/** Replaces the file in one step, with one that only its owner can read. */
export function changeEnvFile(path: string, changes: Changes): void {
  const exists = existsSync(path);
  const target = exists ? realpathSync(path) : path;
  const partial = `${target}.partial`;
  const text = withChanges(exists ? bytesAsText(readFileSync(target)) : "", changes);
  try {
    rmSync(partial, { force: true });
    writeFileSync(partial, text, { encoding: "latin1", mode: 0o600, flag: "wx", flush: true });
    // Under sudo, the file would otherwise pass to root, and the bot could no longer read it.
    if (exists && process.getuid?.() === 0) chownSync(partial, statSync(target).uid, statSync(target).gid);
    renameSync(partial, target);
  } catch (cause) {
    if (existsSync(partial)) rmSync(partial);
    const advice = "It is unchanged. Run the set-up in a folder that you can write to.";
    throw new Error(`Cannot write ${path}: ${fileErrorReason(cause)}. ${advice}`, { cause });
  }
}

/** Decodes as Latin-1, one character for each byte, so that other lines keep their bytes in any encoding. UTF-16 alone becomes UTF-8. */
function bytesAsText(bytes: Buffer): string {
  const narrow = bytes.includes(0) ? Buffer.from(decodeText(bytes)) : bytes;
  return narrow.toString("latin1").replace(/^\xef\xbb\xbf/, "");
}

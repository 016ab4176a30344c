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
import { decodeText } from "../../src/text/decode.ts";

/** Null removes a setting. Values are ASCII that needs no quotes. */
export type Changes = Record<string, string | null>;

/** Matches `NAME=value`. A quoted value is matched whole, so that a line inside it is not taken for a setting. */
const ASSIGNMENT =
  /^([ \t]*(?:export[ \t]+)?([\w.-]+)(?:[ \t]*=|:[ \t]))[ \t]*("(?:\\"|[^"])*"|'[^']*'|`[^`]*`|[^#\r\n]*?)([ \t]*(?:#.*)?)(\r\n|\r|\n|$)/gm;

/** Edits existing settings in place, and appends new ones. */
export function withChanges(text: string, changes: Changes): string {
  const unplaced = new Map(Object.entries(changes));
  const edited = text.replace(ASSIGNMENT, (whole, start: string, name: string, _, comment: string, end: string) => {
    if (!Object.hasOwn(changes, name)) return whole;
    unplaced.delete(name);
    return changes[name] === null ? "" : `${start}${changes[name]}${comment.replace(/^#/, " #")}${end}`;
  });
  const lineEnd = /\r\n|\r|\n/.exec(text)?.[0] ?? "\n";
  const added = [...unplaced].map(([name, value]) => (value === null ? "" : `${name}=${value}${lineEnd}`)).join("");
  return edited + (added && /[^\r\n]$/.test(edited) ? lineEnd : "") + added;
}

/** Replaces the file in one step, with one that only its owner can read. */
export function changeEnvFile(path: string, changes: Changes): void {
  const exists = existsSync(path);
  const target = exists ? realpathSync(path) : path;
  const partial = `${target}.partial`;
  try {
    const text = withChanges(exists ? bytesAsText(readFileSync(target)) : "", changes);
    rmSync(partial, { force: true });
    writeFileSync(partial, text, { encoding: "latin1", mode: 0o600, flag: "wx", flush: true });
    // Under sudo, the file would otherwise pass to root, and the bot could no longer read it.
    if (exists && process.getuid?.() === 0) chownSync(partial, statSync(target).uid, statSync(target).gid);
    renameSync(partial, target);
  } catch (cause) {
    if (existsSync(partial)) rmSync(partial);
    const advice = "It is unchanged. Run the set-up in a folder that you can write to.";
    throw new Error(`Cannot write ${path}: ${(cause as Error).message}. ${advice}`, { cause });
  }
}

/** Decodes as Latin-1, one character for each byte, so that other lines keep their bytes in any encoding. UTF-16 alone becomes UTF-8. */
function bytesAsText(bytes: Buffer): string {
  const narrow = bytes.includes(0) ? Buffer.from(decodeText(bytes)) : bytes;
  return narrow.toString("latin1").replace(/^\xef\xbb\xbf/, "");
}

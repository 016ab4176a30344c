import { existsSync, statSync } from "node:fs";
import { readFile, writeFile } from "node:fs/promises";
import { basename, parse, resolve } from "node:path";
import type { Caller } from "../../src/chat/bot.ts";
import { fileErrorReason, typedPath, whyUnreadable } from "../../src/files.ts";

/** Also takes a path as a terminal pastes a dragged file: in quotes, or with a backslash before each space. */
export const localFile: NonNullable<Caller["localFile"]> = (typed) => {
  const unquoted = typed.replace(/^["'“‘](.+)["'”’]$/, "$1");
  const paths = [typed, unquoted, unquoted.replace(/\\(?=[^\w.])/g, "")].map(typedPath);
  const path = paths.find((candidate) => existsSync(candidate)) ?? typedPath(unquoted);
  const error = whyUnreadable(path);
  if (error) return { error, missing: !existsSync(path) };
  const stats = statSync(path);
  if (!stats.isFile()) return { error: `${path} is not an ordinary file.`, missing: false };
  return { name: basename(path), size: stats.size, read: () => readFile(path) };
};

/** Never overwrites: a name that is taken gets a number, as in a browser's downloads. */
export async function saveFile(file: { name: string; content: string }, folder = "."): Promise<string> {
  const { name, ext } = parse(file.name);
  for (let copy = 1; ; copy++) {
    const path = resolve(folder, copy === 1 ? name + ext : `${name}-${copy}${ext}`);
    try {
      await writeFile(path, file.content, { flag: "wx" });
      return `Written to ${path}`;
    } catch (cause) {
      const error = cause as NodeJS.ErrnoException;
      if (error.code !== "EEXIST") return `Could not write ${path}: ${fileErrorReason(error)}.`;
    }
  }
}

import { existsSync, statSync } from "node:fs";
import { readFile, writeFile } from "node:fs/promises";
import { basename, resolve } from "node:path";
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

export async function saveFile({ name, content }: { name: string; content: string }): Promise<string> {
  const path = resolve(basename(name));
  return writeFile(path, content, { flag: "wx" }).then(
    () => `Written to ${path}`,
    (error: NodeJS.ErrnoException) =>
      error.code === "EEXIST"
        ? `${path} already exists. Move it away and try again.`
        : `Could not write ${path}: ${fileErrorReason(error)}.`,
  );
}

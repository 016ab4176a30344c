// Tests import the program's source files, and are given the compiled ones. Node loads and runs those in a fraction of
// the time that Vitest takes for the source.
import { execFileSync } from "node:child_process";
import { dirname, join, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { Plugin } from "vitest/config";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const SOURCE_FILE = /^(?:src|adapters|commands|bin)[\\/].+\.ts$/;

export const compiledImports: Plugin = {
  name: "compiled-imports",
  enforce: "pre",
  resolveId(specifier, importer) {
    if (!importer || !specifier.startsWith(".")) return null;
    const path = relative(ROOT, resolve(dirname(importer), specifier));
    return SOURCE_FILE.test(path) ? join(ROOT, "dist", path.replace(/\.ts$/, ".js")) : null;
  },
};

/** Vitest's global set-up, so that no test runs against an outdated build. */
export function setup(): void {
  execFileSync(process.execPath, [join(ROOT, "scripts/build.js")], { stdio: "inherit" });
}

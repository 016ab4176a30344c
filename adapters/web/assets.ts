import { readdirSync, readFileSync } from "node:fs";
import { extname } from "node:path";
import { hashOf } from "../../src/text/hash.ts";

const TYPES: Record<string, string> = {
  ".css": "text/css; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".svg": "image/svg+xml",
};

/** A browser cannot load TypeScript, so a run from source uses the built script too. */
const SCRIPTS = import.meta.url.endsWith(".ts") ? "../../dist/adapters/web/browser/" : "./browser/";

export interface Assets {
  /** A hash of all the files. It is part of their URLs, so that browsers can cache them for ever. */
  version: string;
  files: ReadonlyMap<string, { type: string; content: string }>;
}

export function loadAssets(): Assets {
  const files = new Map<string, { type: string; content: string }>();
  for (const folder of ["./styles/", SCRIPTS].map((path) => new URL(path, import.meta.url))) {
    for (const name of readdirSync(folder).sort()) {
      const type = TYPES[extname(name)];
      if (type) files.set(name, { type, content: readFileSync(new URL(name, folder), "utf8") });
    }
  }
  return { version: hashOf(JSON.stringify([...files]), 10), files };
}

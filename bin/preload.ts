import { createRequire } from "node:module";

/**
 * Loads a module of bin/ and all that it imports, so that a later `import()` finds them ready. `require` reads the
 * several hundred files at once, where `import()` takes four trips through the thread pool for each. Call this only
 * while no `import()` is under way, because Node cannot `require` a module that is half loaded.
 */
export function preload(path: string): void {
  const isCompiled = import.meta.url.endsWith(".js");
  if (isCompiled && process.features.require_module) createRequire(import.meta.url)(path);
}

import { createRequire } from "node:module";

export const VERSION: string = createRequire(import.meta.url)("feedkeep/package.json").version;

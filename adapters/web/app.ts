import type { RequestListener } from "node:http";
import type { Core } from "../../src/core.ts";

export function createWebReader(_core: Core, _publicUrl: string): RequestListener {
  return (_, response) => response.writeHead(404).end();
}

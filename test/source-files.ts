import { readdirSync } from "node:fs";
import { join } from "node:path";

export const LAYERS = ["bin", "adapters", "commands", "src"];

export function sourceFiles(layers = LAYERS): string[] {
  return layers
    .flatMap((layer) => readdirSync(layer, { recursive: true, encoding: "utf8" }).map((file) => join(layer, file)))
    .filter((file) => file.endsWith(".ts"));
}

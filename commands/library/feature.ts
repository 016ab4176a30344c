import type { Feature } from "../command.ts";

export const library: Feature = { commands: [], actions: [] };

import type { Feature } from "../command.ts";

export const follows: Feature = { commands: [], actions: [] };

import { createLog } from "../../src/log.ts";
import { openStore } from "../../src/store/open.ts";

export const silentLog = createLog("silent", [], { write() {} });

export function memoryStore() {
  return openStore({ engine: "sqlite", path: ":memory:" }, silentLog);
}

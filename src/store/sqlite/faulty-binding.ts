// From 24.19, Node's headers make an add-on remove a clean-up hook when one of its objects is garbage-collected. Until
// 24.22, that aborts the process. A binding that was compiled against older headers makes no such call.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

const FAULTY_NODE = /^24\.(?:19|20|21)\./;
const FATAL_CALL = "RemoveEnvironmentCleanupHook";

/** A warning if this version of Node will crash with better-sqlite3's native binding, and otherwise null. */
export function faultyBindingWarning(nodeVersion: string, readBinding: () => Buffer = installedBinding): string | null {
  if (!FAULTY_NODE.test(nodeVersion) || !readBinding().includes(FATAL_CALL)) return null;
  return `Node ${nodeVersion} has a fault that crashes SQLite's binding as it was compiled here. Upgrade to Node 24.22 or newer.`;
}

/** Empty when the binding is missing, which opening the database reports. */
function installedBinding(): Buffer {
  try {
    return readFileSync(createRequire(import.meta.url).resolve("better-sqlite3/build/Release/better_sqlite3.node"));
  } catch {
    return Buffer.alloc(0);
  }
}

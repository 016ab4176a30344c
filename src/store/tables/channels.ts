import type { Generated } from "kysely";
import type { PlatformName } from "../../chat/refs.ts";
import type { Flag } from "./flag.ts";

export interface ChannelsTable {
  id: Generated<number>;
  platform: PlatformName;
  server: string;
  /** The platform's id for it. */
  ref: string;
  state: Generated<"open" | "forbidden" | "gone">;
  reason: string | null;
  stateSince: number | null;
  /** Whether those who followed were told that it is not open. */
  told: Generated<Flag>;
  /** Nothing is sent before then. */
  readyAt: Generated<number>;
  failures: Generated<number>;
  lastMessageId: string | null;
}

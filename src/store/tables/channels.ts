import type { Generated } from "kysely";
import type { PlatformName } from "../../chat/refs.ts";
import type { Flag } from "./flag.ts";

export interface ChannelsTable {
  id: Generated<number>;
  platform: PlatformName;
  server: string;
  /** The platform's id for it. */
  ref: string;
  /** channels/state.ts explains it. */
  state: Generated<"open" | "forbidden" | "gone">;
  reason: string | null;
  stateSince: number | null;
  /** Whether the creators of its follows were told that it is not open. */
  told: Generated<Flag>;
  /** Nothing is sent before then. */
  readyAt: Generated<number>;
  /** Failed sends in a row. */
  failures: Generated<number>;
  /** Counts the sends since the last confirmed one that never arrived. delivery/lost-sends.ts has the rules. */
  lostSends: Generated<number>;
  lastMessageId: string | null;
  /** JSON of the `FollowOptions` that its new follows start from. */
  defaults: string | null;
}

import type { Generated } from "kysely";
import type { Flag } from "./flag.ts";

export interface FollowsTable {
  id: Generated<number>;
  channelId: number;
  feedId: number;
  /** JSON of `FollowOptions`. */
  options: string;
  paused: Generated<Flag>;
  /** When it was made or last resumed. */
  activeSince: number;
  /** The account that made it, on the channel's platform. Null from the command line. */
  madeBy: string | null;
  lastPostAt: number | null;
}

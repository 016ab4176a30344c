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
  /** Its title in the OPML file that it was imported from. It names the follow while the feed has no title. */
  importedTitle: string | null;
  /** JSON of the names of its folders in the web reader. Only a person's own follows have any. */
  folders: string | null;
  /** When its allowance for bursts is full again: see follows/limits/flood.ts. */
  burstUntil: Generated<number>;
  /** How many entries were not posted because of a limit, when the last was, and when the channel was last told. */
  leftOut: Generated<number>;
  leftOutAt: number | null;
  leftOutToldAt: number | null;
}

/** A feed that a follow was moved from by a permanent redirect. */
export interface FormerFeedsTable {
  followId: number;
  feedId: number;
  movedAt: number;
}

import type { Mention } from "../chat/message.ts";
import type { Schedule } from "./digest/schedule.ts";

/** How a follow differs from the defaults. Stored as JSON. */
export interface FollowOptions {
  /** Stands in place of the feed's own title. */
  name?: string;
  /** Like `exclude` and `mentionFor`, a comma list that `parseTerms` reads. */
  include?: string;
  exclude?: string;
  shorts?: false;
  mentions?: Mention[];
  /** Limits the pings to the entries that match. */
  mentionFor?: string;
  style?: "compact" | "link";
  /** A line above each post, with placeholders. */
  text?: string;
  buttons?: false;
  digest?: Schedule;
  thread?: true;
  publish?: true;
}

export function readOptions(stored: string | null): FollowOptions {
  return stored ? (JSON.parse(stored) as FollowOptions) : {};
}

/** How a follow differs from the defaults. Stored as JSON. */
export interface FollowOptions {
  /** Stands in place of the feed's own title. */
  name?: string;
}

export function readOptions(stored: string | null): FollowOptions {
  return stored ? (JSON.parse(stored) as FollowOptions) : {};
}

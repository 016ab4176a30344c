/** Times that every process must wait for: a host's `Retry-After`, a platform's pace, a person's rate limit. */
export interface WaitsTable {
  key: string;
  until: number;
}

/** The state that a button or form in a private message needs, when it is too large for the control's id. */
export interface ControlStatesTable {
  id: string;
  /** The `accountKey` of the only account that may read it. */
  owner: string;
  json: string;
  expiresAt: number;
}

/** The Slack workspaces that have installed the app. */
export interface InstallationsTable {
  team: string;
  /** Encrypted JSON, since it holds a token. */
  sealed: string;
}

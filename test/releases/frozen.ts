// What scripts/freeze/ keeps of a release beside each database. Frozen files hold these shapes, so they may only grow.
import type { SeatSnapshot, Shown } from "../fakes/chat.ts";
import { OAUTH_APP } from "../fakes/slack/web.ts";

export interface FrozenControl {
  id: string;
  /** For a menu, one of its choices. */
  value?: string;
}

/** One person in a channel of their own, with all that they still had before them. Each record is keyed by a name. */
export interface FrozenSeat extends SeatSnapshot {
  controls: Record<string, FrozenControl>;
  forms: Record<string, Shown["raw"]>;
  /** Codes, cookies and addresses. */
  notes: Record<string, string>;
  /** What each feed or followed page served last. */
  feeds: Record<string, { path: string; document: string }>;
}

export interface Frozen {
  /** When the bot was stopped, by its own clock. */
  time: number;
  /** Where the feeds were served. */
  origin: string;
  /** Where the sign-in provider was. Since 0.2.0. */
  issuer?: string;
  seats: Record<"discord" | "slack", Record<string, FrozenSeat>>;
  /** See names.ts. */
  names: string[];
}

/** Long enough that no page is fetched for it. */
export const ARTICLE = `<p>${"A lock is held until its work is done. ".repeat(40)}Marmalade.</p>`;

/** The token in the address of each private feed, which its entries repeat. */
export const FEED_TOKEN = "SECRET0123456789";

/** Slack serves many workspaces, so that each call needs the stored installation. */
export const SETTINGS = {
  SLACK_BOT_TOKEN: "",
  SLACK_APP_TOKEN: "",
  SLACK_CLIENT_ID: OAUTH_APP.clientId,
  SLACK_CLIENT_SECRET: OAUTH_APP.clientSecret,
  SLACK_SIGNING_SECRET: OAUTH_APP.signingSecret,
  ENCRYPTION_KEY: "the-key-of-every-frozen-installation",
  DISCORD_SHARDS: "0/1",
};

/** The network address from which a sign-in link is asked for by mail. */
export const VISITOR = "198.51.100.7";

/** Whether `version` is the release `first` or a later one. */
export function isSince(version: string, first: string): boolean {
  return version.localeCompare(first, "en", { numeric: true }) >= 0;
}

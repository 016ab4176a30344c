import type { ChannelRef } from "../../src/chat/refs.ts";
import type { Log } from "../../src/log.ts";
import type { Installations } from "../../src/store/installations.ts";

export interface CommonOptions {
  apiUrl?: string;
  /** A prefix for each slash command's name, because another app may own `/follow`. */
  commandPrefix: string;
  /** Only the workspace's admins and owners may change a channel's follows. */
  adminsOnly: boolean;
  /** Whether someone removed the bot from this public channel, which it must then not rejoin by itself. */
  wasRemoved: (channel: ChannelRef) => Promise<boolean>;
  timeoutMs?: number;
  log: Log;
}

/** One workspace, over Socket Mode. */
export interface TokenOptions extends CommonOptions {
  botToken: string;
  appToken: string;
}

/** Any workspace that installs the app, over HTTP. */
export interface OAuthOptions extends CommonOptions {
  oauth: {
    clientId: string;
    clientSecret: string;
    signingSecret: string;
    stateSecret: string;
    publicUrl: string;
    installations: Installations;
  };
}

export type SlackOptions = TokenOptions | OAuthOptions;

export const TIMEOUT_MS = 10_000;

/** Ends in a slash. */
export function apiBase(apiUrl = "https://slack.com/api/"): string {
  return apiUrl.replace(/\/*$/, "/");
}

import type { Installation } from "@slack/bolt";
import { WebClient } from "@slack/web-api";
import { clientOptions } from "./client.ts";
import type { OAuthOptions, TokenOptions } from "./options.ts";

interface Workspace {
  team: string;
  botUser: string;
  client: WebClient;
}

export interface Workspaces {
  /** Whether each workspace has its own OAuth token. An invalid token then means an uninstall, not a wrong setting. */
  usesOAuth: boolean;
  /** Null for a workspace that the bot is not installed in. */
  find(team: string): Promise<Workspace | null>;
  /** Called when the app is removed from a workspace. */
  forget(team: string): Promise<void>;
}

export function singleWorkspace(options: TokenOptions): Workspaces {
  const client = new WebClient(options.botToken, clientOptions(options));
  let identified: Promise<Workspace> | undefined;

  async function identify(): Promise<Workspace> {
    try {
      const { team_id = "", user_id = "" } = await client.auth.test();
      return { team: team_id, botUser: user_id, client };
    } catch (error) {
      identified = undefined;
      throw error;
    }
  }

  return {
    usesOAuth: false,
    async find(team) {
      identified ??= identify();
      const workspace = await identified;
      return workspace.team === team ? workspace : null;
    },
    async forget() {},
  };
}

export function oauthWorkspaces(options: OAuthOptions): Workspaces {
  const { installations } = options.oauth;
  return {
    usesOAuth: true,
    // Not cached, because another process may have stored or deleted the installation.
    async find(team) {
      const json = await installations.get(team);
      const bot = json ? (JSON.parse(json) as Installation).bot : undefined;
      return bot ? { team, botUser: bot.userId, client: new WebClient(bot.token, clientOptions(options)) } : null;
    },
    forget: (team) => installations.delete(team),
  };
}

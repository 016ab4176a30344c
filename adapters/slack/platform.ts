import type { IncomingMessage, ServerResponse } from "node:http";
import type { Bot } from "../../src/chat/bot.ts";
import type { Platform } from "../../src/chat/platform.ts";
import { createDirectory } from "./directory.ts";
import type { Connection } from "./incoming/app.ts";
import { PATHS } from "./manifest.ts";
import type { SlackOptions } from "./options.ts";
import { readBack } from "./read-back.ts";
import { createSender } from "./sending/sender.ts";
import { oauthWorkspaces, singleWorkspace } from "./workspaces.ts";

export interface SlackPlatform extends Platform {
  /** With `oauth`, serves Slack's requests and the install pages. Returns false for a path that is not in `PATHS`. */
  handleRequest(request: IncomingMessage, response: ServerResponse): boolean;
}

export function createSlack(options: SlackOptions): SlackPlatform {
  const workspaces = "oauth" in options ? oauthWorkspaces(options) : singleWorkspace(options);
  const closing = new AbortController();
  let connection: Connection | undefined;
  let listening: Promise<void> | undefined;

  // Bolt is large, and a process that only sends never needs it.
  async function listen(bot: Bot): Promise<void> {
    connection =
      "oauth" in options
        ? (await import("./incoming/http.ts")).connectOverHttp(bot, workspaces, options)
        : (await import("./incoming/socket.ts")).connectOverSocket(bot, workspaces, options);
    await connection.run(closing.signal);
  }

  return {
    name: "slack",
    sender: createSender(workspaces, options),
    readBack: (channel, ts) => readBack(workspaces, channel, ts),
    directory: (account) => createDirectory(workspaces, account, options),
    listen(bot) {
      listening = listen(bot);
      return listening;
    },
    async close() {
      closing.abort();
      await Promise.allSettled([listening]);
    },
    handleRequest(request, response) {
      const path = request.url?.split("?")[0] ?? "";
      if (!("oauth" in options) || !Object.values(PATHS).includes(path)) return false;
      if (connection?.handleRequest && !closing.signal.aborted) connection.handleRequest(request, response);
      else response.writeHead(503).end("Feedkeep is starting or stopping. Try again in a moment.");
      return true;
    },
  };
}

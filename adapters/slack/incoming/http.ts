import { HTTPReceiver, type InstallationStore } from "@slack/bolt";
import type { Bot } from "../../../src/chat/bot.ts";
import { clientOptions, sdkLogger } from "../client.ts";
import { joinUrl, OFFERED_SCOPES, PATHS } from "../manifest.ts";
import { apiBase, type OAuthOptions } from "../options.ts";
import type { Workspaces } from "../workspaces.ts";
import { type Connection, startApp, whenAborted } from "./app.ts";

/**
 * Bolt checks each request's signature and runs the install flow. It opens no port: the program's HTTP server calls
 * `handleRequest`.
 */
export function connectOverHttp(bot: Bot, workspaces: Workspaces, options: OAuthOptions): Connection {
  const { clientId, clientSecret, signingSecret, stateSecret, publicUrl } = options.oauth;
  const receiver = new HTTPReceiver({
    clientId,
    clientSecret,
    signingSecret,
    stateSecret,
    scopes: OFFERED_SCOPES,
    endpoints: PATHS.events,
    redirectUri: joinUrl(publicUrl, PATHS.redirect),
    installationStore: installationStore(bot, options),
    logger: sdkLogger(options.log),
    installerOptions: {
      directInstall: true,
      installPath: PATHS.install,
      redirectUriPath: PATHS.redirect,
      authorizationUrl: new URL("../oauth/v2/authorize", apiBase(options.apiUrl)).href,
      clientOptions: clientOptions(options),
    },
  });
  const app = startApp(bot, workspaces, options, { receiver });

  return {
    async run(closing) {
      options.log.info(`Slack workspaces can install Feedkeep at ${joinUrl(publicUrl, PATHS.install)}`);
      await whenAborted(closing);
      await app.idle();
    },
    handleRequest(request, response) {
      const allow = request.url?.startsWith(PATHS.events) ? "POST" : "GET";
      if (request.method === allow) receiver.requestListener(request, response);
      else response.writeHead(405, { allow }).end();
    },
  };
}

function installationStore(bot: Bot, { oauth: { installations }, log }: OAuthOptions): InstallationStore {
  return {
    async storeInstallation(installation) {
      const server = installation.team?.id;
      if (!server) throw new Error("Feedkeep is installed in one workspace at a time, not in a whole organisation.");
      await installations.set(server, JSON.stringify(installation));
      log.info(`Installed in the Slack workspace ${server}`);
      await bot.observe({ kind: "access-restored", platform: "slack", server });
    },
    async fetchInstallation({ teamId = "" }) {
      const json = await installations.get(teamId);
      if (!json) throw new Error(`Feedkeep is not installed in the Slack workspace ${teamId}.`);
      return JSON.parse(json);
    },
  };
}

// Slack's side of HTTP: tokens, faults, response addresses, files and the OAuth exchange.
import type { IncomingMessage, ServerResponse } from "node:http";
import { buffer } from "node:stream/consumers";
import type { Answers } from "./answers.ts";
import { checkScope, createMethods } from "./methods.ts";
import { Refusal, type SlackFault, type World } from "./world.ts";

export const APP_TOKEN = "xapp-fake";
export const OAUTH_APP = { clientId: "1000.2000", clientSecret: "fake-client-secret", signingSecret: "fake-signing" };

const JSON_FIELDS = ["blocks", "attachments", "metadata", "view", "files"];

/** `errors` holds Slack's error codes for the coming calls of each method. */
export function createWeb(world: World, answers: Answers, errors: Map<string, string[]>) {
  const methods = createMethods(world, answers);

  function exchangeCode({ code, client_secret }: any): object {
    if (client_secret !== OAUTH_APP.clientSecret) throw new Refusal("bad_client_secret");
    const team = world.team(code);
    team.installed = true;
    return {
      app_id: "A0001",
      team: { id: team.id, name: team.name },
      authed_user: { id: "U0INSTALLER" },
      token_type: "bot",
      access_token: team.token,
      bot_user_id: team.botUser,
      scope: team.scopes.join(","),
    };
  }

  function call(method: string, args: any, token: string | undefined, response: ServerResponse): unknown {
    world.calls.push(method);
    const error = errors.get(method)?.shift();
    if (error) throw new Refusal(error);
    if (method === "oauth.v2.access") return send(response, 200, { ok: true, ...exchangeCode(args) });
    if (method === "apps.connections.open") {
      if (token !== APP_TOKEN) throw new Refusal("invalid_auth");
      return send(response, 200, { ok: true, url: `${world.origin.replace("http", "ws")}/socket` });
    }
    const team = world.teams.find((each) => each.token === token);
    if (!team?.installed) throw new Refusal(team ? "account_inactive" : "invalid_auth");
    response.setHeader("x-oauth-scopes", team.scopes.join(","));
    checkScope(team, method);
    const run = methods[method] ?? world.violate("unknown_method", `a call of ${method}`);
    const changes = method === "chat.update" || method === "chat.delete" || args.thread_ts;
    if (changes && world.channels.get(args.channel)?.failingChanges) return finish(response, "500", () => ({}));
    const channel = method === "chat.postMessage" && !args.thread_ts ? world.channels.get(args.channel) : undefined;
    channel?.attempts.push(Date.now());
    const fault = channel?.faults.shift();
    if (fault === "late") {
      channel?.latePosts.push(() => run(args, team));
      return send(response, 504, {});
    }
    // Slack downloads a picture during the call.
    if (channel && /"image_url":"[^"]*hanging/.test(JSON.stringify(args.blocks))) return;
    return finish(response, fault, () => ({ ok: true, ...run(args, team) }));
  }

  async function serveFile(request: IncomingMessage, body: Buffer, response: ServerResponse): Promise<void> {
    const file = world.files.get(request.url!.replace("/files/", ""))!;
    if (request.method === "POST") {
      const form = await new Response(new Uint8Array(body), {
        headers: { "content-type": request.headers["content-type"]! },
      }).formData();
      file.content = Buffer.from(await (form.get("body") as Blob).arrayBuffer());
      response.end("OK");
    } else {
      const team = world.teams.find(({ token }) => request.headers.authorization === `Bearer ${token}`);
      if (team?.scopes.includes("files:read")) response.end(file.content);
      else response.writeHead(403).end();
    }
  }

  return async (request: IncomingMessage, response: ServerResponse): Promise<void> => {
    const path = request.url!;
    const body = await buffer(request).catch(() => null);
    if (!body) return;
    if (path.startsWith("/files/")) return serveFile(request, body, response);
    try {
      if (path.startsWith("/hooks/")) {
        answers.respond(world.origin + path, JSON.parse(String(body)));
        return send(response, 200, { ok: true });
      }
      const fields = [...new URLSearchParams(String(body))];
      const args = Object.fromEntries(
        fields.map(([key, value]) => [key, JSON_FIELDS.includes(key) ? JSON.parse(value) : value]),
      );
      call(path.replace("/api/", ""), args, request.headers.authorization?.replace("Bearer ", ""), response);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      send(response, path.startsWith("/hooks/") ? 404 : 200, { ok: false, error: error.message, ...error.details });
    }
  };
}

function finish(response: ServerResponse, fault: SlackFault | undefined, run: () => object): void {
  if (fault === "refuse") throw new Refusal("invalid_blocks");
  if (fault === "bad-image") throw new Refusal("invalid_blocks", { errors: ["downloading image failed"] });
  const answer = fault === "rate-limit" || fault === "500" || fault === "hang" ? {} : run();
  if (fault === "rate-limit") send(response.setHeader("retry-after", "1"), 429, { ok: false, error: "ratelimited" });
  else if (fault === "500" || fault === "stored-500") send(response, 500, { ok: false, error: "internal_error" });
  else if (fault === "stored-408") response.writeHead(408).end("stream timeout");
  else if (fault === "stored-reset") response.socket?.resetAndDestroy();
  else if (fault === "stored-close") response.socket?.destroy();
  else if (fault !== "stored-hang" && fault !== "hang") send(response, 200, answer);
}

function send(response: ServerResponse, status: number, body: object): void {
  response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
}

import type { IncomingMessage, ServerResponse } from "node:http";
import { buffer } from "node:stream/consumers";
import type { SchemaCheck } from "./schema.ts";
import type { World } from "./world.ts";

export interface Call {
  method: string;
  path: string;
  query: URLSearchParams;
  body: any;
  files: { name: string; content: string }[];
  response: ServerResponse;
}

/** Its pattern is matched against such as `GET /channels/1`. It returns the answer's body, or throws a Refusal. */
export type Route = [RegExp, (call: Call, ...ids: string[]) => unknown];

/** For a route that has dealt with the response itself. */
export const NO_ANSWER = Symbol("no answer");

export class Refusal extends Error {
  constructor(
    readonly status: number,
    readonly code: number,
    message: string,
    readonly headers: Record<string, string> = {},
  ) {
    super(message);
  }
}

/** A refusal that is the bot's own fault. */
export class Violation extends Refusal {}

export function enforce(faults: string[]): void {
  if (faults.length > 0) throw new Violation(400, 50035, `Invalid Form Body: ${faults.join(", ")}`);
}

export function serveApi(world: World, routes: Route[], checkSchema: SchemaCheck, requests: string[]) {
  return async (request: IncomingMessage, response: ServerResponse): Promise<void> => {
    const url = new URL(request.url!, "http://localhost");
    const upload = world.uploads.get(url.pathname);
    if (upload) return void response.end(upload);

    const method = request.method!;
    const path = decodeURIComponent(url.pathname).replace(/^\/api\/v10/, "");
    const line = `${method} ${path}`;
    requests.push(line);
    const answer = (status: number, body: unknown, headers = {}): void => {
      const type = body === undefined ? {} : { "content-type": "application/json" };
      response.writeHead(status, { ...type, ...headers }).end(JSON.stringify(body));
    };

    try {
      const call = { method, path, query: url.searchParams, response, ...(await readBody(request)) };
      if (!/^\/(interactions|webhooks)\/\d+\//.test(path) && request.headers.authorization !== `Bot ${world.token}`) {
        throw new Refusal(401, 0, "401: Unauthorized");
      }
      const route = routes.find(([pattern]) => pattern.test(line));
      if (!route) throw new Violation(404, 0, "404: Not Found");
      enforce(checkSchema(method, path, call.body, call.query));
      const body = route[1](call, ...route[0].exec(line)!.slice(1));
      if (body !== NO_ANSWER) answer(body === undefined ? 204 : 200, body);
    } catch (error) {
      // The bot was killed in mid-request.
      if (!request.complete) return;
      const refusal = error instanceof Refusal ? error : new Violation(400, 50035, String(error));
      if (refusal instanceof Violation) world.violations.push(`${line}: ${refusal.message}`);
      answer(refusal.status, { code: refusal.code, message: refusal.message }, refusal.headers);
    }
  };
}

async function readBody(request: IncomingMessage): Promise<Pick<Call, "body" | "files">> {
  const bytes = await buffer(request);
  const type = request.headers["content-type"] ?? "";
  if (!type.startsWith("multipart/"))
    return { body: bytes.length > 0 ? JSON.parse(String(bytes)) : undefined, files: [] };
  const form = await new Response(bytes, { headers: { "content-type": type } }).formData();
  const files = [...form.values()].filter((part) => typeof part !== "string");
  return {
    body: JSON.parse(form.get("payload_json") as string),
    files: await Promise.all(files.map(async (file) => ({ name: file.name, content: await file.text() }))),
  };
}

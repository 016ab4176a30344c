import { readFileSync } from "node:fs";
import { join } from "node:path";

export type SchemaCheck = (method: string, path: string, body: unknown, query?: URLSearchParams) => string[];

let loaded: Promise<SchemaCheck> | undefined;

/** Checks requests against Discord's published OpenAPI description, when FEEDKEEP_SCHEMAS names its folder. */
export function loadSchemaCheck(): Promise<SchemaCheck> {
  const folder = process.env.FEEDKEEP_SCHEMAS;
  loaded ??= folder ? load(folder) : Promise.resolve(() => []);
  return loaded;
}

async function load(folder: string): Promise<SchemaCheck> {
  const spec = JSON.parse(readFileSync(join(folder, "discord-openapi.json"), "utf8"));
  const { Ajv2020 } = await import("ajv/dist/2020.js");
  const ajv = new Ajv2020({
    strict: false,
    validateSchema: false,
    inlineRefs: false,
    logger: false,
    code: { optimize: false },
    formats: { uri: URL.canParse },
  }).addSchema({ components: spec.components }, "discord");
  // A fixed segment wins over a parameter, as in /users/@me.
  const templates = Object.keys(spec.paths)
    .sort((a, b) => a.split("{").length - b.split("{").length)
    .map((template) => ({ template, pattern: new RegExp(`^${template.replace(/\{\w+\}/g, "[^/]+")}$`) }));
  const validators = new Map<object, ReturnType<typeof ajv.compile>>();

  const check: SchemaCheck = (method, path, body, query = new URLSearchParams()) => {
    const template = templates.find(({ pattern }) => pattern.test(path))?.template ?? "";
    const operation = spec.paths[template]?.[method.toLowerCase()];
    if (!operation) return ["a route that is not in the OpenAPI description"];
    const stray = [...query.keys()].find((key) => !operation.parameters?.some(({ name }: any) => name === key));
    if (stray) return [`the parameter ${stray}, which the OpenAPI description lacks`];
    // This route also takes a thread without a message, as which any forum post would pass.
    const isForumPost = template === "/channels/{channel_id}/threads";
    const schema = isForumPost
      ? spec.components.schemas.CreateForumThreadRequest
      : operation.requestBody?.content["application/json"]?.schema;
    if (!schema) return body === undefined ? [] : ["a body where the OpenAPI description has none"];
    if (!validators.has(schema)) {
      validators.set(schema, ajv.compile(JSON.parse(JSON.stringify(schema).replaceAll('"#/', '"discord#/'))));
    }
    const validate = validators.get(schema)!;
    // The description wants a number for these permissions, where the documentation and the API want a string.
    const adjusted = JSON.parse(JSON.stringify(body ?? null), (key, value) =>
      key === "default_member_permissions" ? Number(value) : value,
    );
    return validate(adjusted) ? [] : [`the OpenAPI description: ${ajv.errorsText(validate.errors).slice(0, 1000)}`];
  };
  // The large schemas are compiled now, so that this does not count against a deadline of the bot's.
  check("PUT", "/applications/1/commands", []);
  check("POST", "/channels/1/messages", {});
  check("POST", "/interactions/1/token/callback", {});
  check("PATCH", "/webhooks/1/token/messages/@original", {});
  return check;
}

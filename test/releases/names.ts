// The names that people and their scripts rely on. A release freezes them, and each must be found in every later one.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { actions, catalog } from "../../commands/table.ts";
import { SETTING_NAMES } from "../../src/settings/settings.ts";
import { clientOf } from "../adapters/web/client.ts";
import type { Seat } from "../fakes/chat.ts";
import { feedkeep, type Place } from "../process.ts";
import { rss } from "../site.ts";

/** A server cannot be asked for its routes, so add each new one here. `:name` stands for a value. */
export const ROUTES = [
  "GET /",
  "GET /articles/:ref",
  "POST /articles/:ref",
  "POST /read",
  "POST /read/all",
  "POST /read/undo",
  "POST /read/automatic",
  "GET /following",
  "POST /following",
  "GET /following/export",
  "GET /following/import",
  "POST /following/import",
  "GET /following/feeds/:feed",
  "POST /following/feeds/:feed",
  "GET /following/folder",
  "POST /following/folder",
  "GET /account",
  "GET /account/download",
  "POST /account/email",
  "GET /account/erase",
  "POST /account/erase",
  "POST /account/link",
  "POST /display",
  "GET /icons/:feed",
  "GET /privacy",
  "GET /shared/:public",
  "GET /sign-in",
  "POST /sign-in",
  "GET /sign-in/:token",
  "POST /sign-in/:token",
  "POST /sign-out",
  "GET /auth/:provider",
  "POST /auth/:provider/attach",
  "GET /auth/:provider/callback",
  "POST /account/sign-in-methods/remove",
  "GET /assets/:version/icon.svg",
  "GET /websub/:token",
  "POST /websub/:token",
  "GET /slack/install",
  "GET /slack/oauth_redirect",
  "POST /slack/events",
  "GET METRICS_PORT/healthz",
  "GET METRICS_PORT/metrics",
].map((route) => `route ${route}`);

/** Each command with each of its options, and each action, shortcut and setting. */
export function declaredNames(): string[] {
  return [
    ...catalog.commands.flatMap(({ name, options }) => [`/${name}`, ...options.map((one) => `/${name} ${one.name}:`)]),
    ...catalog.shortcuts.map(({ id }) => `shortcut ${id}`),
    ...[...actions.keys()].map((name) => `action ${name}`),
    ...SETTING_NAMES,
  ];
}

/** The routes among `names` that a running bot answers with anything but 404. `publicLink` must be one that works. */
export async function servedRoutes(names: string[], { env }: Place, publicLink: string): Promise<string[]> {
  const served: string[] = [];
  for (const name of names.filter((name) => name.startsWith("route "))) {
    const [, method, pattern = ""] = name.split(" ");
    const path = pattern
      .replace(":public", publicLink.split("/").at(-1) ?? "")
      .replace(":provider", "oidc")
      .replace(/:\w+/, "e1");
    const url = path.startsWith("/")
      ? env.PUBLIC_URL + path
      : path.replace("METRICS_PORT", `http://127.0.0.1:${env.METRICS_PORT}`);
    const body = method === "POST" ? new URLSearchParams() : undefined;
    const response = await fetch(url, { method, body, redirect: "manual", headers: { origin: env.PUBLIC_URL ?? "" } });
    await response.arrayBuffer();
    if (response.status !== 404) served.push(name);
  }
  return served;
}

async function printed(place: Place, ...args: string[]): Promise<string> {
  const { status, stdout, stderr } = await feedkeep(place, ...args);
  if (status !== 0) throw new Error(`feedkeep ${args.join(" ")} failed: ${stderr}`);
  return stdout;
}

/** The built program's commands and flags, from its help, and the formats that it prints. Its database has follows. */
export async function commandLineNames(place: Place): Promise<string[]> {
  const flagsIn = (help: string): string[] =>
    [...help.matchAll(/^ {2}(?:(-\w), )?(--[\w-]+(?: <)?)/gm)].flatMap(([, short, long = ""]) => [
      ...(short ? [short] : []),
      long.replace("<", "VALUE"),
    ]);
  const help = await printed(place, "--help");
  const names = flagsIn(help).map((flag) => `feedkeep ${flag}`);
  const listed = /^Commands:\n(.*?)\n\n/ms.exec(help)?.[1] ?? "";
  const commands = [...listed.matchAll(/^ {2}([\w-]+)( \[options\])?/gm)].map(async ([, command = "", options]) => {
    const flags = options ? flagsIn(await printed(place, command, "--help")) : [];
    return [`feedkeep ${command}`, ...flags.map((flag) => `feedkeep ${command} ${flag}`)];
  });
  names.push(...(await Promise.all(commands)).flat());

  const entry = { title: "Title", link: "https://example.com/a", guid: "a", date: new Date(0), html: "Text" };
  writeFileSync(join(place.folder, "preview.xml"), rss("Feed", [entry]));
  const [opml, preview] = await Promise.all([
    printed(place, "export"),
    printed(place, "preview", "preview.xml", "--json"),
  ]);
  return [
    ...names,
    ...markupNames(opml).map((name) => `feedkeep export: ${name}`),
    ...jsonKeys(JSON.parse(preview)).map((key) => `feedkeep preview --json: ${key}`),
  ];
}

/** The names and structure of the files that the chat gives out. The seat has a follow and a tagged save. */
export async function fileNames(seat: Seat): Promise<string[]> {
  const formats: [string, Record<string, string>, (content: string) => string[]][] = [
    ["feedkeep export", {}, markupNames],
    ["feedkeep download", { format: "json" }, (content) => jsonKeys(JSON.parse(content))],
    ["feedkeep download", { format: "bookmarks" }, markupNames],
    [
      "feedkeep download",
      { format: "markdown" },
      (content) => content.match(/^# .*|^## \[|\]\(<| · (?:saved|tags:)/gm) ?? [],
    ],
  ];
  const names: string[] = [];
  for (const [command, options, namesIn] of formats) {
    const { file, text } = await seat.command(command, options);
    if (!file) throw new Error(`/${command} gave no file, but: ${text}`);
    names.push(...new Set(namesIn(file.content).map((name) => `${file.name}: ${name}`)));
  }
  return names;
}

/** The same for the files that the web reader gives out. `cookie` is the session of someone who has all that they can show. */
export async function readerFileNames({ env }: Place, cookie: string): Promise<string[]> {
  const client = clientOf(env);
  client.headers.cookie = cookie;
  const formats: [string, (content: string) => string[]][] = [
    ["/following/export", markupNames],
    ["/account/download", (content) => jsonKeys(JSON.parse(content))],
  ];
  const names: string[] = [];
  for (const [path, namesIn] of formats) {
    const { status, headers, html } = await client.request(path);
    const file = /filename="(.+?)"/.exec(headers.get("content-disposition") ?? "")?.[1];
    if (!file) throw new Error(`${path} gave no file, but HTTP ${status}`);
    names.push(...namesIn(html).map((name) => `${path} ${file}: ${name}`));
  }
  return names;
}

/** Each element, and each element with each of its attributes. */
function markupNames(markup: string): string[] {
  const names = [...markup.matchAll(/<(!DOCTYPE [\w-]+|\w+)([^>]*)>/g)].flatMap(([, element, rest = ""]) => [
    `<${element}>`,
    ...[...rest.matchAll(/ ([\w-]+)="[^"]*"/g)].map(([, attribute]) => `<${element} ${attribute}>`),
  ]);
  return [...new Set(names)];
}

/** The path of each key, such as `.saves[].title`. */
function jsonKeys(value: unknown, path = ""): string[] {
  if (Array.isArray(value)) return [...new Set(value.flatMap((item) => jsonKeys(item, `${path}[]`)))];
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, inner]) => [`${path}.${key}`, ...jsonKeys(inner, `${path}.${key}`)]);
}

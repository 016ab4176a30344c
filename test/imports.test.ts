import { readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { expect, it } from "vitest";
import { LAYERS, sourceFiles } from "./source-files.ts";

/** The folders and root files of src/. Each may import from the rows above its own, and from nothing else. */
const CORE_ROWS = [
  ["time.ts", "log.ts", "files.ts", "group-by.ts"],
  ["text", "threads"],
  ["chat"],
  ["store"],
  ["settings", "jobs", "sources"],
  ["core.ts", "prose", "options"],
  ["feeds", "channels", "people"],
  ["articles", "icons", "posts"],
  ["follows", "mail", "page-pictures"],
  ["library", "polling", "delivery", "unread"],
  ["profile", "websub"],
  ["reading", "maintenance"],
];

const imports = sourceFiles().flatMap((file) =>
  [...readFileSync(file, "utf8").matchAll(/(?:from |import ?\(?)"([^"]+)"/g)].map(([, name = ""]) => ({
    from: file.split(sep),
    to: name.startsWith(".") ? join(dirname(file), name).split(sep) : null,
    name,
  })),
);

const describe = (found: typeof imports) => found.map(({ from, name }) => `${from.join("/")} imports ${name}`);
const rowOf = (path: string[]) => CORE_ROWS.findIndex((row) => row.includes(path[1]!));

it("imports run one way, from bin through adapters and commands to src", () => {
  expect(imports.length).toBeGreaterThan(100);
  expect(describe(imports.filter(({ from, to }) => to && LAYERS.indexOf(to[0]!) < LAYERS.indexOf(from[0]!)))).toEqual(
    [],
  );
});

it("each folder of src has a row, and imports only from the rows above it", () => {
  const core = sourceFiles(["src"]).map((file) => file.split(sep)[1]);
  expect([...new Set(core)].sort()).toEqual(CORE_ROWS.flat().sort());
  const across = imports.filter(({ from, to }) => from[0] === "src" && to?.[0] === "src" && from[1] !== to[1]);
  expect(describe(across.filter(({ from, to }) => rowOf(to!) >= rowOf(from)))).toEqual([]);
});

it("sources, which reads the web, knows no database", () => {
  expect(describe(imports.filter(({ from, to }) => from[1] === "sources" && to?.[1] === "store"))).toEqual([]);
});

it("no adapter imports another", () => {
  const between = imports.filter(({ from, to }) => from[0] === "adapters" && to?.[0] === "adapters");
  expect(describe(between.filter(({ from, to }) => from[1] !== to![1]))).toEqual([]);
});

it("only its own adapter imports a platform's SDK", () => {
  const homes = {
    discord: /^(discord\.js|@discordjs\/)/,
    slack: /^@slack\//,
    web: /^(hono|@hono\/)/,
    mail: /^nodemailer/,
  };
  for (const [home, sdk] of Object.entries(homes)) {
    const users = imports.filter(({ name }) => sdk.test(name));
    expect(describe(users.filter(({ from }) => from.slice(0, 2).join("/") !== `adapters/${home}`))).toEqual([]);
  }
});

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { readSettings, SETTING_NAMES } from "../../src/settings/settings.ts";
import { feedkeep } from "../process.ts";

const root = new URL("../../", import.meta.url);
const read = (path: string | URL) => readFileSync(new URL(path, root), "utf8");
const rows = [...read("docs/settings.md").matchAll(/^\| `([A-Z_]+)` +\| +(?:`(.+?)`)?/gm)];

it("lists every setting once", () => {
  expect(rows.map(([, name]) => name).sort()).toEqual(SETTING_NAMES.toSorted());
});

it("states the real defaults", () => {
  const stated = Object.fromEntries(rows.map(([, name, value]) => [name, value]));
  expect(readSettings(stated)).toEqual(readSettings({}));
  const unstated = SETTING_NAMES.filter((name) => !stated[name] && String(readSettings({})[name] ?? ""));
  expect(unstated).toEqual([]);
});

it("names only real settings in .env.example", () => {
  const names = [...read(".env.example").matchAll(/^(?:# )?([A-Z_]+)=/gm)].map(([, name]) => name);
  expect(SETTING_NAMES).toEqual(expect.arrayContaining([...names, "DISCORD_TOKEN"]));
});

it("lists every command of the command line", async () => {
  const { stdout } = await feedkeep({ folder: ".", env: {} }, "--help");
  const real = [
    ...stdout
      .split("Commands:")[1]!
      .split("\n\n")[0]!
      .matchAll(/^ {2}(\w+)/gm),
  ].map(([, name]) => name);
  const listed = [...read("docs/operating.md").matchAll(/^\| `feedkeep (\w+)/gm)].map(([, name]) => name);
  expect([...new Set(listed)].sort()).toEqual(real.sort());
});

it("links only to pages and headings that exist", () => {
  const docs = readdirSync(new URL("docs", root)).filter((name) => name.endsWith(".md"));
  const anchorsOf = (page: URL) =>
    [...read(page).matchAll(/^#+ (.+)/gm)].map(
      ([, title]) =>
        `#${title!
          .toLowerCase()
          .replace(/[^\w -]/g, "")
          .replaceAll(" ", "-")}`,
    );
  const broken = ["README.md", "CONTRIBUTING.md", ...docs.map((name) => `docs/${name}`)].flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:|\{)([^)]+)\)/g)]
      .map(([, link]) => new URL(link!, new URL(page, root)))
      .filter((target) => !existsSync(target) || (target.hash && !anchorsOf(target).includes(target.hash)))
      .map((target) => `${page}: ${target.href.slice(root.href.length)}`),
  );
  expect(broken).toEqual([]);
});

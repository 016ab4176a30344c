import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { expect, it } from "vitest";

const LAYERS = ["bin", "adapters", "commands", "src"];

const imports = LAYERS.flatMap((layer) =>
  readdirSync(layer, { recursive: true, encoding: "utf8" }).map((file) => join(layer, file)),
)
  .filter((file) => file.endsWith(".ts"))
  .flatMap((file) =>
    [...readFileSync(file, "utf8").matchAll(/(?:from |import ?\(?)"([^"]+)"/g)].map(([, name = ""]) => ({
      from: file.split(sep),
      to: name.startsWith(".") ? join(dirname(file), name).split(sep) : null,
      name,
    })),
  );

it("imports run one way, from bin through adapters and commands to src", () => {
  expect(imports.length).toBeGreaterThan(100);
  expect(imports.filter(({ from, to }) => to && LAYERS.indexOf(to[0]!) < LAYERS.indexOf(from[0]!))).toEqual([]);
});

it("no adapter imports another", () => {
  expect(
    imports.filter(({ from, to }) => from[0] === "adapters" && to?.[0] === "adapters" && from[1] !== to[1]),
  ).toEqual([]);
});

it("only its own adapter imports a platform's SDK", () => {
  const homes = {
    discord: /^(discord\.js|@discordjs\/)/,
    slack: /^@slack\//,
    web: /^(hono|@hono\/)/,
    mail: /^nodemailer/,
  };
  for (const [home, sdk] of Object.entries(homes)) {
    expect(
      imports.filter(({ from, name }) => sdk.test(name) && from.slice(0, 2).join("/") !== `adapters/${home}`),
    ).toEqual([]);
  }
});

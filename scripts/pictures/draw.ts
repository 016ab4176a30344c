// Makes docs/pictures from what the bot sends to the fake platforms and serves to a browser.
// It needs Chromium.
import { readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import type { Browser, Page } from "playwright-core";
import { launch, newPage } from "../../test/adapters/web/browser.ts";
import { readerSettings } from "../../test/adapters/web/client.ts";
import { PLATFORMS, startWorld } from "../../test/world.ts";
import { serveIcons } from "./icons.ts";
import { openReader } from "./reader.ts";
import { recordRecipes } from "./recipes.ts";
import { recordScene } from "./scene.ts";

const SCREEN = { locale: "en-US", timezoneId: "UTC", colorScheme: "light" } as const;
const FRAMES = {
  discord: "background: #36393e; color: #b5bac1; --rule: #4a4d54",
  slack: "background: #fff; color: #616061; --rule: #ddd",
};

interface Column {
  platform: keyof typeof FRAMES;
  heading: string;
  messages: unknown[];
}

function savePicture(name: string, png: Buffer): void {
  const path = `docs/pictures/${name}.png`;
  writeFileSync(path, png);
  console.log(`${path}: ${Math.round(png.length / 1000)} kB`);
}

async function open(browser: Browser, width: number, height: number): Promise<Page> {
  const page = await newPage(browser, { ...SCREEN, viewport: { width, height } });
  return page.on("pageerror", (error) => {
    console.error(error.message);
    process.exitCode = 1;
  });
}

async function drawChat(browser: Browser, name: string, columns: Column[]): Promise<void> {
  const { outputFiles } = await build({
    entryPoints: ["scripts/pictures/browser/main.ts"],
    bundle: true,
    minify: true,
    write: false,
    outdir: "bundle",
  });
  const bundled = (type: string): string => outputFiles.find(({ path }) => path.endsWith(type))?.text ?? "";
  const svg = readFileSync("adapters/web/styles/icon.svg", "utf8").replace(
    '"0 0 32 32"',
    '"-6 -6 44 44" style="background:#fbeee4"',
  );
  const data = JSON.stringify({ columns, icon: `data:image/svg+xml;base64,${btoa(svg)}` });
  const page = await open(browser, 1200, 400);
  await page.setContent(`<!doctype html>
    <style>
      ${bundled(".css")}
      body { margin: 0; font: 15px "Noto Sans", sans-serif }
      main { display: grid; grid-template-columns: 1fr 1fr }
      section { min-width: 0; border: 1px solid var(--rule) }
      ${PLATFORMS.map((platform) => `section.${platform} { ${FRAMES[platform]} }`).join("")}
      section + section { border-left: 0 }
      section > h1 { margin: 0; padding: 10px 16px; font: inherit; border-bottom: 1px solid var(--rule) }
      section > div { padding: 0 0 8px; display: grid; gap: 16px }
      section.slack > div { padding: 16px }
      discord-messages { border: 0 }
      discord-message > div:not([slot]) > discord-action-row { margin: 2px 0 10px }
    </style>
    <main>
      ${columns.map(({ platform, heading }) => `<section class="${platform}"><h1>${heading}</h1><div></div></section>`).join("")}
    </main>
    <script id="data" type="application/json">${data.replaceAll("<", "\\u003c")}</script>`);
  await page.addScriptTag({ content: bundled(".js") });
  await Promise.all(
    (await page.locator("img").all()).map((image) => image.evaluate((one: HTMLImageElement) => one.decode())),
  );
  savePicture(name, await page.locator("main").screenshot());
}

const world = await startWorld(await readerSettings());
const browser = await launch();
try {
  const icons = await serveIcons(browser, world.site);
  for (const platform of PLATFORMS) {
    const seat = world[platform].seat({ name: "reading-room" });
    const { posts, library } = await recordScene(world, seat, icons);
    await drawChat(browser, platform, [
      { platform, heading: "New entries in a channel", messages: posts },
      { platform, heading: "/readlater, which only you see", messages: [library] },
    ]);
    if (platform === "discord") {
      const page = await open(browser, 1200, 840);
      await openReader(page, seat, world.site, icons);
      savePicture("reader", await page.screenshot());
    }
  }
  const recipes = PLATFORMS.map(async (platform) => ({
    platform,
    heading: platform === "discord" ? "Discord" : "Slack",
    messages: await recordRecipes(world, world[platform].seat()),
  }));
  await drawChat(browser, "recipes", await Promise.all(recipes));
} finally {
  await Promise.all([browser.close(), world.close()]);
}

// The site icons in the picture of the reader.
import type { Browser } from "playwright-core";
import { newPage } from "../../test/adapters/web/browser.ts";
import type { Site } from "../../test/site.ts";

const SIDE = 64;

/** By the feed's title: a background color, and a path on a grid of 16 by 16. */
const DRAWINGS: Record<string, [color: string, path: string]> = {
  "Field Notes on Databases": ["#16324f", "M4 5a4 1.5 0 0 0 8 0 4 1.5 0 0 0-8 0v6a4 1.5 0 0 0 8 0V5"],
  "The Workbench": ["#a9642b", "M3 6h10M5 6v6m6-6v6M5 9.5h6"],
  "Night Shift Radio": ["#5b3f9e", "M3.5 7v2m3-5v8m3-6.5v5m3-3.5v2"],
  "Burrow releases": ["#22262b", "m4 5 3 3-3 3m5 0h3"],
  "Plain Networking": ["#1672b8", "M3 8h2.5L7 4l2 8 1.5-4H13"],
  "Morning walks": ["#3f7d55", "m2.5 12 4-7.5L9 9l1.5-2 3 5z"],
  "The Slow Kitchen": ["#c23b4b", "M3 8h10a5 4.5 0 0 1-10 0m3.5-2.5v-2m3 2v-2"],
};

/** By the feed's title, the XML with which the feed declares its icon. */
export type Icons = Map<string, string>;

/** The reader takes no SVG icons, so the browser turns each drawing into a PNG for the site to serve. */
export async function serveIcons(browser: Browser, site: Site): Promise<Icons> {
  const page = await newPage(browser, { viewport: { width: SIDE, height: SIDE } });
  const icons: Icons = new Map();
  for (const [title, [color, path]] of Object.entries(DRAWINGS)) {
    await page.setContent(`<body style="margin: 0; background: ${color}">
      <svg viewBox="0 0 16 16" style="display: block">
        <path d="${path}" fill="none" stroke="#fff" stroke-width="1.5" stroke-linecap="round" stroke-linejoin="round"/>
      </svg>`);
    const png = await page.screenshot();
    const url = site.serve((_, response) => response.writeHead(200, { "content-type": "image/png" }).end(png));
    icons.set(title, `<image><url>${url}</url></image>`);
  }
  return icons;
}

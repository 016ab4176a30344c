import { html, raw } from "hono/html";
import { nameInPosts } from "../../../src/follows/names.ts";
import type { ReaderAccess } from "../../../src/reading/access.ts";
import { followsIn } from "../../../src/reading/items.ts";
import type { Site } from "../site.ts";
import type { Html } from "./fragments.ts";

/** White text has a contrast of at least 4.5 on each. */
const TILE_COLOURS = ["#a8481c", "#8a6512", "#4d7330", "#1f7268", "#2f6a9e", "#5d5bab", "#8d4a94", "#a83f5b"];

/** One string and no lookup, since the menu may hold a thousand. routes/icons.ts decides what the picture is. */
export function siteIcon({ base }: Site, feedId: number): Html {
  return raw(`<img class="site-icon" src="${base}/icons/${feedId}" alt="" loading="lazy">`);
}

/** A save knows its feed only by name, so it gets an icon when just one of the person's feeds has that name. */
export function sourceIcon(site: Site, access: ReaderAccess, feedId: number | null, source: string): Html {
  if (feedId !== null) return siteIcon(site, feedId);
  const [only, other] = new Set(
    followsIn(access).flatMap((follow) => (nameInPosts(follow) === source ? follow.feedId : [])),
  );
  return only && !other ? siteIcon(site, only) : letterTile(source);
}

/** The first letter of a name, on a colour that the name picks. It is valid both in a page and as an SVG file. */
export function letterTile(name: string): Html {
  const [letter = "#"] = /[\p{L}\p{N}]/u.exec(name.replace(/^www\./, "").toUpperCase()) ?? [];
  const colour = TILE_COLOURS[Buffer.from(name).reduce((sum, byte) => sum + byte, 0) % TILE_COLOURS.length];
  return html`<svg xmlns="http://www.w3.org/2000/svg" class="site-icon" viewBox="0 0 16 16" aria-hidden="true"><path fill="${colour}" d="M0 0h16v16H0z"/><text x="8" y="11.8" fill="#fff" font-family="system-ui, sans-serif" font-size="10.5" font-weight="600" text-anchor="middle">${letter}</text></svg>`;
}

import { MAX_HEAD_BYTES } from "../sources/fetch/body/download.ts";
import type { Fetcher } from "../sources/fetcher.ts";
import { decodeText } from "../text/decode.ts";
import { credentialsIn, feedSecrets } from "../text/url/feed-secrets.ts";
import { resolveLink } from "../text/url/links.ts";
import { hasSecret } from "../text/url/secrets.ts";
import { walkHtml } from "../text/walk-html.ts";
import { sniffIcon } from "./sniff.ts";

export interface Icon {
  type: string;
  bytes: Buffer;
}

export interface IconSources {
  /** The icon that the feed declares, and its home page. */
  icon: string | null;
  site: string | null;
  /** The feed's present URL, then its former ones. */
  urls: string[];
}

const LINKS_TRIED = 2;
/** An icon is shown at up to 24 CSS pixels, so this is sharp on a dense screen and still a small file. */
const BEST_SIDE = 64;
const SVG = /\.svg(?:$|[?#])/i;

/**
 * The first usable one of: the icon that the feed declares, those that its site's front page names, and the site's
 * /favicon.ico. No URL that holds one of the feed's keys is requested.
 */
export async function findIcon(
  fetcher: Pick<Fetcher, "fetchHead" | "fetchIcon">,
  { icon, site, urls }: IconSources,
): Promise<Icon | null> {
  const isPublic = publicUrlTest(urls);
  const tried = new Set<string>();

  async function firstOf(candidates: string[]): Promise<Icon | null> {
    for (const url of candidates) {
      if (tried.has(url) || SVG.test(url) || !isPublic(url)) continue;
      tried.add(url);
      const file = await fetcher.fetchIcon(url);
      if (file.kind === "failed") continue;
      const bytes = Buffer.from(file.bytes);
      const type = sniffIcon(bytes);
      if (type) return { type, bytes };
    }
    return null;
  }

  const declared = await firstOf(icon ? [icon] : []);
  const origin = [site, urls[0]].flatMap((url) => URL.parse(url ?? "")?.origin ?? []).find(isPublic);
  if (declared || !origin) return declared;
  const page = await fetcher.fetchHead(`${origin}/`);
  const named =
    page.kind === "page"
      ? iconsInHead(decodeText(page.bytes.subarray(0, MAX_HEAD_BYTES), page.contentType), page.url)
      : [];
  return firstOf([...named.slice(0, LINKS_TRIED), `${origin}/favicon.ico`]);
}

/** Public sites name files by hashes too, so what only looks like a key counts against a private feed's icons alone. */
function publicUrlTest(feedUrls: string[]): (url: string) => boolean {
  const keys = feedUrls.flatMap((url) => feedSecrets({ url, formerUrl: null }, null) ?? []);
  const isPrivate = feedUrls.some(hasSecret);
  return (url) => {
    const parsed = URL.parse(url);
    if (!parsed || parsed.username || parsed.password || credentialsIn(url).length > 0) return false;
    return !(isPrivate && hasSecret(url)) && !keys.some((key) => url.toLowerCase().includes(key.toLowerCase()));
  };
}

/** The raster icons that a page's head names, the nearest to `BEST_SIDE` first. */
function iconsInHead(html: string, pageUrl: string): string[] {
  const icons: { url: string; distance: number }[] = [];
  let base: string | null = null;
  walkHtml(html, {
    open(tag, { rel = "", href, type = "", sizes = "" }) {
      if (tag === "base") base ??= resolveLink(href, pageUrl);
      const isIcon = tag === "link" && /(?:^|\s)(?:apple-touch-)?icon(?:-precomposed)?(?:\s|$)/i.test(rel);
      const url = isIcon && !/svg/i.test(type) && resolveLink(href, base ?? pageUrl);
      const side = Number.parseInt(sizes, 10) || (/apple/i.test(rel) ? 180 : 32);
      if (url && !SVG.test(url)) icons.push({ url, distance: Math.abs(Math.log(Math.abs(side) / BEST_SIDE)) });
      return tag === "body";
    },
    close: (tag) => tag === "head",
  });
  return icons.sort((a, b) => a.distance - b.distance).map(({ url }) => url);
}

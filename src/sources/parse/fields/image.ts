// The frozen image (`FrozenReading` in feed.ts). A change here repeats posts: new rules go into present/.
import { resolveLink } from "../../../text/url/links.ts";
import { type Attributes, walkHtml } from "../../../text/walk-html.ts";

const MIN_SIDE_PX = 50;
/** Tracking pixels, emoji, avatars, badges and buttons. Also SVG, which neither Discord nor Slack shows. */
const IGNORED_IMAGE =
  /feeds\.feedburner\.com\/~|feedproxy\.google\.com\/~|\/~(?:ff|r)\/|feedsportal\.com|feedblitz\.com\/[_~]\/|doubleclick\.net|pheedo\.|\/\/(?:pixel|stats?|analytics|matomo|piwik)\.[^/]+\/[^/]*\?|[?&]idsite=|google-analytics\.com|(?:pixel|stats)\.(?:wp|wordpress)\.com|feeds\.wordpress\.com|medium\.com\/_\/stat|vgwort\.de|gravatar\.com|shields\.io|flattr|favicon|addtoany\.com|\/(?:tracker|tracking|beacon|pixel|emojis?|twemoji|smil(?:ie|ey)s?|emoticons?|badges?|buttons?)[/?]|[/_-](?:pixel|spacer|blank|clear|transparent|1x1|track(?:ing|er)?)\.(?:gif|png|php)|\.(?:svg|ico)(?:$|\?)/i;

/** The image's absolute URL, or null when it is tiny or matches `IGNORED_IMAGE`. */
export function imageUrl({ url, width, height }: Attributes, base: string | null): string | null {
  const isTiny = (side?: string): boolean =>
    /^\d+(?:px)?$/.test(side ?? "") && Number.parseInt(side ?? "", 10) < MIN_SIDE_PX;
  if (isTiny(width) || isTiny(height)) return null;
  const resolved = resolveLink(url, base);
  return resolved && !IGNORED_IMAGE.test(resolved) ? resolved : null;
}

export function firstImage(html: string, base: string | null): string | null {
  const start = html.search(/<(?:img|video)\s/i);
  if (start < 0) return null;
  let found: string | null = null;
  walkHtml(html.slice(start), {
    open(name, attributes) {
      if (name !== "img" && name !== "video") return false;
      if (isDecoration(attributes)) return false;
      const { width, height } = attributes;
      // Pages that load images lazily keep a placeholder in `src`.
      const lazySource = attributes["data-src"] ?? attributes["data-lazy-src"] ?? attributes["data-original"];
      const sources =
        name === "video"
          ? [attributes.poster]
          : [lazySource, attributes.src, attributes.srcset?.trim().split(/,?\s/)[0]];
      for (const url of sources) found ??= imageUrl({ url, width, height }, base);
      return found !== null;
    },
  });
  return found;
}

/** Whether an `<img>` is an emoji, an avatar, an icon or hidden. */
export function isDecoration({ class: classes = "", style = "", alt = "", align }: Attributes): boolean {
  return (
    /emoji|smiley|emoticon|avatar|\bicon\b|latex/i.test(classes) ||
    /^\p{Extended_Pictographic}\P{L}*$/u.test(alt) ||
    // Only icons are aligned with the line of text.
    Boolean(align?.startsWith("abs")) ||
    /display:\s*none|(?<!-)(?:width|height):\s*[1-4]?\dpx/.test(style)
  );
}

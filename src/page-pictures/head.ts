import type { Picture } from "../chat/picture.ts";
import { MAX_URL } from "../chat/size.ts";
import { attachedPicture } from "../sources/parse/present/picture.ts";
import { ADULT_RATING, hasWarning } from "../sources/parse/present/sensitive.ts";
import { resolveLink } from "../text/url/links.ts";
import { type Attributes, walkHtml } from "../text/walk-html.ts";

const IMAGE_TAG = /^(og|twitter):image(?::(url|secure_url|src|width|height|alt))?$/;
const MAX_CANDIDATES = 10;

/** The picture that a page's head names: Open Graph's, else Twitter's, else `image_src`. None for a sensitive page. */
export function pictureInHead(html: string, pageUrl: string): Picture | null {
  const files: Record<"og" | "twitter" | "link", Attributes[]> = { og: [], twitter: [], link: [] };
  let base: string | null = null;
  let sensitive = false;
  walkHtml(html, {
    open(tag, { property, name, content = "", rel = "", href }) {
      if (tag === "base") base ??= resolveLink(href, pageUrl);
      if (tag === "link" && rel.toLowerCase() === "image_src") files.link.push({ url: href });
      if (tag !== "meta") return tag === "body";
      const key = (property ?? name ?? "").toLowerCase();
      sensitive ||= isWarning(key, content.slice(0, 500).trim());
      const [, source, field = "url"] = IMAGE_TAG.exec(key) ?? [];
      if (source) addField(files[source as "og" | "twitter"], field, content);
      return sensitive;
    },
    close: (tag) => tag === "head",
  });
  if (sensitive) return null;
  const candidates = Object.values(files).flatMap((list) => list.slice(0, MAX_CANDIDATES));
  const pictures = candidates.flatMap((file) => attachedPicture(file, base ?? pageUrl) ?? []);
  return pictures.find(({ url }) => url.length <= MAX_URL) ?? null;
}

/** In Open Graph, an address begins a picture, and the tags after it describe that picture. */
function addField(files: Attributes[], field: string, value: string): void {
  const last = files.at(-1);
  if (field === "url" || field === "src") {
    if (last && (last.url === undefined || last.url === value)) last.url = value;
    else files.push({ url: value });
    return;
  }
  const name = field === "secure_url" ? "url" : field;
  if (!last) files.push({ [name]: value });
  else if (value) last[name] = value;
}

function isWarning(key: string, value: string): boolean {
  if (key === "rating") return ADULT_RATING.test(value) || value.startsWith("RTA-");
  if (key === "og:restrictions:age") return Number.parseInt(value, 10) >= 18;
  if (key === "og:title") return hasWarning({ title: value, summary: null, categories: [] });
  return key === "og:description" && hasWarning({ title: null, summary: value, categories: [] });
}

import { resolveLink } from "../../../text/url/links.ts";
import type { Attributes } from "../../../text/walk-html.ts";

const TYPE = /^video\/(?:mp4|webm|ogg|quicktime|x-m4v)\b/i;
const EXTENSION = /\.(?:mp4|m4v|webm|ogv|mov)(?:$|[?#])/i;

/** The first attached video file that browsers can play. `medium="video"` is not enough: it also marks players' pages. */
export function attachedVideo(files: Attributes[], base: string | null): string | undefined {
  const playable = files.filter(({ url = "", type = "" }) => TYPE.test(type) || EXTENSION.test(url));
  return playable.flatMap(({ url }) => resolveLink(url, base) ?? [])[0];
}

import { MAX_URL } from "../../../src/chat/size.ts";

/** The URL, percent-encoded as Discord requires. Undefined when it is not HTTP(S) or is longer than `max`. */
function safeUrl(rawUrl: string | null, max = MAX_URL): string | undefined {
  const url = rawUrl && URL.parse(rawUrl);
  if (!url || !/^https?:$/.test(url.protocol)) return undefined;
  const rest = url.href.slice(url.origin.length);
  const safe =
    url.href.startsWith(url.origin) &&
    url.origin + rest.replace(/[^\w!#$%&'()*+,./:;=?@~-]|%(?![\da-f]{2})/gi, percentEncode);
  return safe && safe.length <= max ? safe : undefined;
}

/**
 * A URL for an embed, button or image. There, a host without a dot, such as `localhost`, makes Discord refuse the whole
 * message.
 */
export function embedUrl(rawUrl: string | null, max?: number): string | undefined {
  const url = safeUrl(rawUrl, max);
  return url && /\.[^.]/.test(new URL(url).hostname) ? url : undefined;
}

/** In markdown a parenthesis ends a link, and Discord finds `@everyone` even inside a URL. */
export function markdownUrl(rawUrl: string): string | undefined {
  return safeUrl(rawUrl)?.replace(/[()]|@(?=everyone|here)/g, percentEncode);
}

function percentEncode(character: string): string {
  return `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
}

/** The URLs in running text, without the punctuation that follows them. */
export function findUrls(text: string): { url: string; index: number }[] {
  const pattern = /https?:\/\/(?:[^\s<>()[\]"`|*\\]|\([^\s<>()[\]"`|*\\]*\))+(?<![.,:;!?'])/g;
  return [...text.matchAll(pattern)].map((match) => ({ url: match[0], index: match.index }));
}

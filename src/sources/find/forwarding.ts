// The ways in which a response names another address without being an HTTP redirect.
import { decodeEntities } from "../../text/characters.ts";
import { decodeText } from "../../text/decode.ts";
import { resolveLink } from "../../text/url/links.ts";
import { walkHtml } from "../../text/walk-html.ts";
import type { HttpResponse } from "../fetch/client.ts";
import { header } from "../fetch/headers.ts";
import { withCredentials } from "../fetch/urls.ts";
import { declaredNewUrl } from "../parse/xml/new-url.ts";

const HEAD_BYTES = 64 * 1024;
const MAX_URL_LENGTH = 2000;

/** The address in a refresh instruction such as `0; url='/new'`. One without an address only reloads the page. */
function refreshTarget(instruction: string | null | undefined): string | undefined {
  const rest = instruction?.slice(0, MAX_URL_LENGTH).replace(/^[\s\d.]*[;,]?\s*(?:url\s*=\s*)?/i, "");
  return (/^(["'])(.*?)(?:\1|$)/.exec(rest ?? "")?.[2] ?? rest) || undefined;
}

/** Makes `link` absolute, with the response's credentials if it stays in their origin. Null if it leads nowhere else. */
function resolveTarget(link: string | undefined, { url }: HttpResponse, base = url): string | null {
  const absolute = resolveLink(link?.replace(/^feed:(?=http)/, "").replace(/^feed:/, "https:"), base);
  if (!absolute || absolute.length > MAX_URL_LENGTH) return null;
  const target = withCredentials(new URL(absolute), new URL(url));
  target.hash = "";
  return target.href === url ? null : target.href;
}

/** Where a feed says that it has moved. `declared` is the address in its own elements. */
export function forwardingOfFeed(response: HttpResponse, declared: string | undefined): string | null {
  const inHeader = refreshTarget(header(response.headers, "refresh"));
  return resolveTarget(declared && decodeEntities(declared), response) ?? resolveTarget(inHeader, response);
}

/** Where a response that is no feed leads: by RSS's `<redirect>`, the `Refresh` header or a meta refresh. */
export function forwardingOfPage(response: HttpResponse): string | null {
  const text = decodeText(response.bytes.subarray(0, HEAD_BYTES), header(response.headers, "content-type"));
  let target = forwardingOfFeed(response, declaredNewUrl(text));
  let base = response.url;
  walkHtml(text, {
    open(name, { href, content, "http-equiv": equivalent }) {
      if (name === "base") base = resolveLink(href, response.url) ?? base;
      if (name === "meta" && equivalent?.trim().toLowerCase() === "refresh")
        target ??= resolveTarget(refreshTarget(content), response, base);
      return target !== null;
    },
  });
  return target;
}

/** Whether a page sets a cookie and sends the browser on, or back to the same address. */
export function isCookieGate({ headers, bytes }: HttpResponse): boolean {
  if (!headers["set-cookie"]) return false;
  const head = decodeText(bytes.subarray(0, HEAD_BYTES), header(headers, "content-type"));
  return Boolean(headers.refresh) || /http-equiv\s?=\s?["']?refresh/i.test(head);
}

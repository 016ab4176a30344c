// Finds the WebSub hub that a feed names.
import { isAsciiCompatible, toUtf8 } from "../text/decode.ts";
import { resolveLink } from "../text/url/links.ts";
import { hasSecret } from "../text/url/secrets.ts";
import type { HttpResponse } from "./fetch/client.ts";
import { header } from "./fetch/headers.ts";
import type { HubLink } from "./fetcher.ts";
import { attributesOf } from "./parse/xml/repair.ts";
import { hubOfYouTubeFeed } from "./site-rules/feeds.ts";

/** Of an XML feed, only this much of the start and of the end is searched. */
const EDGE_BYTES = 64 * 1024;
/** A larger JSON Feed would hold up the event loop. */
const MAX_JSON_BYTES = 1024 * 1024;
const MAX_URL_LENGTH = 2000;
const ITEM_START = /<(?:\w{1,20}:)?(?:item|entry)[\s>]/;
const UP_TO_LAST_ITEM = /^.*<\/(?:\w{1,20}:)?(?:item|entry)>/s;
const LINK_TAG = /<!--.*?(?:-->|$)|<!\[CDATA\[.*?(?:\]\]>|$)|<(?:\w{1,20}:)?link\s[^<>]*>/gs;

interface Link {
  rel: string;
  href: string;
}

/** Null when the feed at `url` names no hub, or has a secret that a hub must not learn. */
export function findHub(url: string, response: Pick<HttpResponse, "url" | "headers" | "bytes">): HubLink | null {
  if (hasSecret(url) || hasSecret(response.url)) return null;
  const ofYouTube = hubOfYouTubeFeed(url);
  if (ofYouTube) return ofYouTube;
  const links = [...headerLinks(String(response.headers.link ?? "")), ...documentLinks(response)];
  const first = (wanted: string): string | undefined =>
    links.find(({ rel, href }) => href && rel.toLowerCase().split(/\s+/).includes(wanted))?.href;
  const [hub, self] = [resolveLink(first("hub"), response.url), first("self")?.trim()];
  // A hub compares topics letter for letter, so an absolute address is not normalised.
  const topic = self && /^https?:\/\/[!-~]+$/i.test(self) ? self : (resolveLink(self, response.url) ?? response.url);
  if (!hub || hasSecret(topic) || Math.max(hub.length, topic.length) > MAX_URL_LENGTH) return null;
  return { url: hub, topic };
}

function headerLinks(value: string): Link[] {
  return [...value.matchAll(/<([^<>]*)>([^<]*)/g)].map(([, href = "", parameters = ""]) => {
    const [, quoted, bare] = /;\s?\s?rel ?= ?(?:"([^"]*)"|([^\s;,]+))/i.exec(parameters) ?? [];
    return { href, rel: quoted ?? bare ?? "" };
  });
}

function documentLinks({ bytes, headers }: Pick<HttpResponse, "headers" | "bytes">): Link[] {
  const start = bytes.subarray(0, EDGE_BYTES);
  const head = (isAsciiCompatible(start) ? start : toUtf8(start, header(headers, "content-type"))).toString();
  if (head.trimStart().startsWith("{")) return bytes.length > MAX_JSON_BYTES ? [] : jsonLinks(bytes.toString());
  // The links of an entry, and those in its text, say nothing about the feed.
  const tail = bytes.subarray(-EDGE_BYTES).toString();
  const afterItems = tail.slice(UP_TO_LAST_ITEM.exec(tail)?.[0].length ?? tail.length);
  return [head, afterItems]
    .flatMap((xml) => xml.split(ITEM_START, 1)[0]?.match(LINK_TAG) ?? [])
    .filter((tag) => !tag.startsWith("<!"))
    .map(attributesOf)
    .map((attributes) => ({ rel: attributes.get("rel") ?? "", href: attributes.get("href") ?? "" }));
}

function jsonLinks(json: string): Link[] {
  if (!json.includes('"hubs"')) return [];
  try {
    const { hubs, feed_url: self } = JSON.parse(json.trimStart());
    const hub = hubs.find(({ type }: { type: unknown }) => /^(?:websub|pubsubhubbub)$/i.test(String(type)))?.url;
    return [
      { rel: "hub", href: hub },
      { rel: "self", href: self },
    ].filter(({ href }) => typeof href === "string");
  } catch {
    return [];
  }
}

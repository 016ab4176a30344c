import { decodeText } from "../decode.ts";
import { readJsonFeed } from "./json-feed.ts";
import type { Parsed, Source } from "./parsed.ts";
import { readXmlFeed } from "./xml/xml-feed.ts";

const CHALLENGE =
  /<title>\s*(?:Just a moment|Attention Required|Access denied|Checking your browser|DDoS-Guard|Making sure you|Vercel Security|One moment, please|Robot Challenge|Human Verification)|_cf_chl_opt|captcha-delivery\.com|Incapsula incident|\/sgcaptcha\/|sucuri_cloudproxy|px-captcha/i;

/** Whether a page is a bot check standing in for what was asked for. */
export function isChallenge(html: string): boolean {
  return CHALLENGE.test(html.slice(0, 32_000));
}

/** Reads a feed of any format on the calling thread. The content decides the format, never the content type. */
export async function parseDocument(source: Source): Promise<Parsed> {
  const text = decodeText(source.bytes, source.contentType).trimStart();
  const head = text.slice(0, 4000);
  const jsonStart = text.startsWith("{") ? 0 : head.search(/\{\s*"version"\s*:\s*"https?:[\\/]+jsonfeed/);
  const parsed = text.startsWith("{") ? null : await readXmlFeed(text, source);
  const feed = parsed ?? (jsonStart < 0 ? null : readJsonFeed(text.slice(jsonStart), source));
  if (feed) return feed;
  if (!text) return { kind: "no-feed", found: "nothing" };
  if (isChallenge(text)) return { kind: "no-feed", found: "challenge" };
  const isPage = /<(?:!doctype html|html|head|body|meta|link|div|h1|p|a)[\s>]/i.test(head);
  return { kind: "no-feed", found: isPage ? "page" : "other" };
}

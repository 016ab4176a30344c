import { decodeEntities } from "../../text/characters.ts";
import { toUtf8 } from "../../text/decode.ts";
import { baseWithoutSecret } from "../../text/url/secrets.ts";
import { readJsonFeed } from "./json-feed.ts";
import type { ParseInput, ParseResult } from "./result.ts";
import type { Outline } from "./xml/outline.ts";
import { readXmlFeed } from "./xml/xml-feed.ts";

const HEAD_BYTES = 16_000;
/** The page in which a browser, and so a proxy that drives one, shows a feed's escaped source. */
const SHOWN_AS_TEXT = /^(?:<[^<>]{1,300}>\s*){1,12}(?<=<pre\b[^<>]*>\s*)(?=&lt;(?:\?xml|rss|feed)\b)/i;
const CHALLENGE =
  /<title>\s*(?:Just a moment|Attention Required|Access denied|Checking your browser|DDoS-Guard|Making sure you|Vercel Security|One moment, please|Robot Challenge|Human Verification)|_cf_chl_opt|captcha-delivery\.com|Incapsula incident|\/sgcaptcha\/|sucuri_cloudproxy|px-captcha/i;

/** Whether a page is a bot challenge, such as Cloudflare's, served in place of the requested document. */
export function isChallenge(html: string): boolean {
  return CHALLENGE.test(html.slice(0, HEAD_BYTES));
}

/**
 * Reads a feed of any format on the calling thread. The content decides the format, never the content type. `outline`
 * is that of the document's fingerprint.
 */
export async function parseDocument(original: ParseInput, outline?: Outline): Promise<ParseResult> {
  const bytes = toUtf8(original.bytes, original.contentType);
  const input = { ...original, url: original.url && baseWithoutSecret(original.url) };
  const startsAsJson = bytes.toString("utf8", 0, 200).trimStart().startsWith("{");
  const xml = startsAsJson ? null : await readXmlFeed(bytes, input, outline);
  if (xml) return xml;
  const head = bytes.toString("utf8", 0, HEAD_BYTES).trimStart();
  const shown = SHOWN_AS_TEXT.exec(head)?.[0];
  const source = shown && decodeEntities(bytes.toString().trimStart().slice(shown.length));
  const unwrapped = source ? await readXmlFeed(Buffer.from(source), input) : null;
  if (unwrapped) return unwrapped;
  const jsonStart = startsAsJson ? 0 : head.search(/\{\s*"version"\s*:\s*"https?:[\\/]+jsonfeed/);
  const json = jsonStart < 0 ? null : readJsonFeed(bytes.toString().trimStart().slice(jsonStart), input);
  if (json) return json;
  if (!head) return { kind: "no-feed", found: "nothing" };
  if (isChallenge(head)) return { kind: "no-feed", found: "challenge" };
  const isPage = /<(?:!doctype html|html|head|body|meta|link|div|h1|p|a)[\s>]/i.test(head);
  return { kind: "no-feed", found: isPage ? "page" : "other" };
}

// Finds addresses in a line of text or a cell, without the markup and punctuation around them.
import { cleanUrl } from "../../text/url/input.ts";

const SCHEME = /^(?:https?|feed|rss|podcast|pcast|itpc):\/\//i;
/** A Markdown link's target, which may hold one level of parentheses. */
const TARGET = String.raw`\(\s?((?:[^()]|\([^()]{0,200}\)){0,4000})\)`;
const IMAGE = String.raw`!\[[^[\]]*\](?:${TARGET}|\[[^[\]]*\])?`;
const LINKED_IMAGE = new RegExp(String.raw`\[${IMAGE}\]${TARGET}`, "g");
const IMAGES = new RegExp(`${IMAGE}|<img\\s[^<>]*>`, "gi");
const LINK = new RegExp(String.raw`\[(?:[^[\]]|\[[^[\]]*\])*\]${TARGET}`, "g");
const URLS = /(?<![a-z\d])(?:https?|feed|rss|podcast|pcast|itpc):\/\/(?:(?![,;]https?:)[^\s"<>|`“”«»，。、；（）])+/gi;
const OPENERS: Record<string, string> = { ")": "(", "]": "[", "}": "{" };
/** Endings that make a name look like a host, and are no top-level domain. */
const FILE_ENDING = /^[^/?]*\.(?:js|txt|csv|xml|opml|json|html?|php|xlsx?|pdf|png|jpe?g|rss)$/i;
/** `md` and `zip` end the names of files, and are top-level domains too. */
const FILE_OR_HOST = /^(?!www\.)[^/?:]+\.(?:md|zip)$/i;
const FILE_IN_CAPITALS = /^[A-Z_-]+\.(?:md|zip)$/;
const HOST = /^[^,;*()[\]]+\.(?:\p{L}[\p{L}\p{M}]+|xn--[\w-]+)\.?(?::\d+)?$|^(?:\d+\.){3}\d+(?::\d+)?$/u;
/** A private network's name may end in digits, as `rss.k8s` does. Only a path or a port tells it from `song.mp3`. */
const HOST_WITH_DIGITS = /^(?:[\w-]+\.)+[a-z][\w-]+(?:\/.|:\d+(?:[/?#]|$))/i;

/** Whether a name such as `notes.md` may be a file's as well as a host's. */
export function isFileOrHost(text: string): boolean {
  return FILE_OR_HOST.test(text);
}

/** A name such as `README.md`, which nobody writes for a host. */
export function isFileInCapitals(text: string): boolean {
  return FILE_IN_CAPITALS.test(text);
}

export function hasScheme(text: string): boolean {
  return SCHEME.test(text);
}

/** Whether all of `text` is one address, with or without a scheme. A number or a mail address is none. */
export function isAddress(text: string): boolean {
  if (text.length > 4000 || /[\s<>"]/.test(text)) return false;
  if (hasScheme(text)) return true;
  const host = text.replace(/^\/\//, "").split(/[/?#]/, 1)[0] ?? "";
  const isHost = HOST.test(host.slice(0, 300)) || HOST_WITH_DIGITS.test(text);
  const isShorthand = /^(?:\/?[ru]\/|localhost\b|\[[\da-f:]+\]|[a-z][\w-]*:\d+(?:[/?#]|$))/i.test(text);
  return (isHost || isShorthand) && !FILE_ENDING.test(text) && !isFileInCapitals(text) && cleanUrl(text) !== null;
}

export function looksLikeFeed(address: string): boolean {
  return /(?<![a-z])(?:feeds?|rss|atom|feedburner)(?![a-z])|\.(?:xml|rdf)(?:$|\?)/i.test(address);
}

export function isPicture(address: string): boolean {
  return /\/.*\.(?:png|jpe?g|gif|svg|ico|webp|avif)$/i.test(
    address.slice(0, 500).replace(SCHEME, "").split("?")[0] ?? "",
  );
}

/** Whether `rest`, which follows a delimiter, belongs to `address` (`?tags=a,b`) and is no name or folder. */
export function continuesAddress(address: string, rest: string): boolean {
  if (!rest || /\s/.test(rest) || hasScheme(rest) || !/[^/]\/[^/]|\?./.test(address)) return false;
  if (/[=&?]|\.(?:xml|rss|atom)$|\/(?:feed|rss|atom)\/?$/.test(rest)) return true;
  const isComplete = !address.includes("?") && /(?:[/.](?:xml|rss|atom|feed|json)|\/)$/i.test(address);
  return !isComplete && !/^\p{Lu}\p{Ll}/u.test(rest);
}

/** The addresses in plain text, Markdown or Slack's markup. A link's label, an image and a badge give none. */
export function addressesIn(text: string): string[] {
  const plain = text
    .replace(LINKED_IMAGE, (_, __, target: string) => (looksLikeFeed(target) ? ` <${target}> ` : " "))
    .replace(IMAGES, " ")
    .replace(LINK, (_, target: string) => ` <${target.replace(/^<|[\s>].*/gs, "").replace(/\\(?=[()_])/g, "")}> `)
    .replace(/<([^<>|\s]+)\|[^<>]*>/g, "<$1>");
  const found = [...plain.matchAll(URLS)].map(({ 0: url, index }) => {
    const before = plain.charAt(index - 1);
    return before === "<" && plain[index + url.length] === ">" ? url : trimAddress(url, before);
  });
  if (found.length > 0) return found;
  if (text !== plain) {
    const targets = [...plain.matchAll(/<([^<>\s]+)>/g)].map(([, target = ""]) => target);
    // A link without a scheme to a document or an archive leads to a file beside the list.
    return targets.filter((target) => !/^(?!www\.[^/]+$).*\.(?:md|zip)(?:#|$)/i.test(target) && isAddress(target));
  }
  // Among other words, a bare `Example.com` is more likely a name, unless it leads the line or ends it after a dash.
  const words = text.trim().split(/\s+/, 50);
  const address = words
    .map((word) => trimAddress(unquote(word.slice(0, 4001)).replace(/^[<("'`*]+|[>"`]$/g, ""), ""))
    .find((word, index) => {
      if (words.length > 1 && isFileOrHost(word)) return false;
      const isApart = /^[-–—|(]/.test(words[index + 1] ?? "-") && /[-–—|:]$/.test(words[index - 1] ?? "-");
      return (isApart || /^www\.|\.\w+\/./.test(word)) && isAddress(word);
    });
  return address ? [address] : [];
}

function unquote(word: string): string {
  return word.replace(/^['“‘](.+)['”’][,;]?$/, "$1");
}

/** `before` is the character before the address, which tells whether a closing `_` or `'` is markup. */
function trimAddress(text: string, before: string): string {
  if (text.length > 4000) return text;
  const [head = "", rest = ""] = text.split(/[,;](?<!&amp;|&#0?38;)/, 2);
  const url = continuesAddress(head, rest) ? text : head;
  const count = (character: string): number => url.split(character).length;
  const unopened = new Map(Object.entries(OPENERS).map(([close, open]) => [close, count(close) - count(open)]));
  let end = url.length;
  for (; end > 0; end--) {
    const last = url.charAt(end - 1);
    const excess = unopened.get(last) ?? 0;
    if (excess > 0) unopened.set(last, excess - 1);
    else if (!".,;:!?*’".includes(last) && !(last === before && "_'~".includes(last))) break;
  }
  return url.slice(0, end);
}

import { conventionalPrefix } from "./elements.ts";
import { attributesOf, type Prefixes, repair } from "./repair.ts";
import type { Root } from "./split.ts";

const CHANNEL_TAG = /<\/?(?:\w{1,20}:)?channel(?:\s[^<>]*)?>/gi;

/** What a document says outside its items. */
export interface Channel {
  /** The feed's own elements, repaired. */
  xml: string;
  tooDeep: boolean;
  prefixes: Prefixes;
  xmlBase: string | undefined;
}

/** `outside` is the XML between the root's tags, without the items. */
export function readChannel(root: Root, outside: string): Channel {
  const rootAttributes = attributesOf(root.tag);
  const prefixes = prefixesOf(root, rootAttributes);
  const { xml, tooDeep } = repair(outside.replace(CHANNEL_TAG, ""), prefixes);
  const xmlBase = attributesOf(outside.match(CHANNEL_TAG)?.[0] ?? "").get("xml:base") ?? rootAttributes.get("xml:base");
  return { xml, tooDeep, prefixes, xmlBase };
}

/** RSS gives `ttl` in minutes. */
export function ttlMsOf(ttl: string | undefined): number | null {
  const minutes = Number(ttl);
  return minutes > 0 ? Math.min(minutes, 525_600) * 60_000 : null;
}

function prefixesOf(root: Root, attributes: ReadonlyMap<string, string>): Map<string, string> {
  const prefixes = new Map<string, string>();
  for (const [name, value] of attributes) {
    const prefix = name.startsWith("xmlns:") && conventionalPrefix(value);
    if (prefix) prefixes.set(`${name.slice("xmlns:".length)}:`, prefix);
  }
  return prefixes.set(root.prefix.toLowerCase(), "");
}

import { selectAll, selectOne } from "css-select";
import type { AnyNode, Element } from "domhandler";
import { textContent } from "domutils";
import { parseDocument } from "htmlparser2";
import { oneLine } from "../../text/characters.ts";
import { decodeText } from "../../text/decode.ts";
import { hashOf } from "../../text/hash.ts";
import { resolveLink } from "../../text/url/links.ts";
import type { Entry } from "../feed.ts";
import type { PageInput, PageReading } from "./reading.ts";

export function findLists({ bytes, contentType, url, selector }: PageInput): PageReading {
  const root = parseDocument(decodeText(bytes, contentType));
  let items: Element[];
  try {
    items = selectAll<AnyNode, Element>(selector ?? "article", root);
  } catch {
    return { kind: "no-list", reason: "bad-selector" };
  }
  const entries = items.flatMap((item): Entry[] => {
    const anchor = selectOne<AnyNode, Element>("a[href]", item);
    const link = resolveLink(anchor?.attribs.href, url);
    if (!anchor || !link) return [];
    const title = oneLine(textContent(anchor));
    const absent = { published: null, updated: null, author: null, summary: null, image: null, audio: null };
    return [
      { ...absent, id: link, title, link, categories: [], html: "", base: url, rawHash: hashOf(link + title, 12) },
    ];
  });
  if (entries.length === 0) return { kind: "no-list", reason: selector ? "selector-matches-nothing" : "none" };
  const heading = selectOne<AnyNode, Element>("title", root);
  const title = heading && oneLine(textContent(heading));
  return { kind: "lists", title, lists: [{ label: title ?? "", selector: selector ?? "article", entries }] };
}

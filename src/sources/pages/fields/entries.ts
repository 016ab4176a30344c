import { getOuterHTML } from "domutils";
import { textAsHtml } from "../../../text/plain-text.ts";
import { truncate } from "../../../text/truncate.ts";
import type { Entry } from "../../feed.ts";
import { parseDate } from "../../parse/dates.ts";
import { rawHashOf } from "../../parse/entry.ts";
import { firstImage } from "../../parse/fields/image.ts";
import { summarise } from "../../parse/fields/summary.ts";
import type { Page } from "../dom/document.ts";
import { elementsIn, lengthOf } from "../dom/elements.ts";
import type { DeclaredEntry } from "../dom/json-ld.ts";
import type { Item } from "../lists/item.ts";
import { bodyOf } from "./body.ts";
import { dateIn, publishedOf } from "./dates.ts";
import { stableLink } from "./links.ts";

type Fields = Pick<Item, "id" | "title" | "link"> & Pick<Entry, "published" | "image" | "html">;

export function entryOfItem(item: Item, page: Page): Entry {
  const { id, title, link, nodes } = item;
  const declared = page.jsonLd.entries.get(link);
  const images = elementsIn(nodes).filter(({ name }) => name === "img");
  const image =
    stableLink(firstImage(getOuterHTML(images), page.base) ?? undefined, page.base) ?? declared?.image ?? null;
  const html = bodyOf(item, page.base) || textAsHtml(declared?.description ?? "");
  return toEntry({ id, title, link, image, html, published: declared?.published ?? dateOf(item) }, page);
}

export function entryOfDeclared({ link, title, published, image, description }: DeclaredEntry, page: Page): Entry {
  return toEntry({ id: link, link, title, published, image, html: textAsHtml(description ?? "") }, page);
}

function dateOf({ marker, nodes, title, link }: Item): number | null {
  if (marker.name === "a") return publishedOf(nodes, link, title);
  // Further down in a release's notes, a date belongs to one of its changes.
  const parts = nodes.length === 1 ? (elementsIn(nodes)[0]?.children ?? []) : nodes;
  const opening = parts
    .filter((node) => lengthOf(node) > 0)
    .slice(0, 3)
    .filter((node) => lengthOf(node) < 150);
  return parseDate(dateIn(title)) ?? publishedOf(opening, "", title);
}

function toEntry(fields: Fields, page: Page): Entry {
  const title = truncate(fields.title, 300);
  return {
    ...fields,
    title,
    updated: null,
    author: null,
    summary: summarise(fields.html, title),
    audio: null,
    categories: [],
    base: page.url,
    // Without the date, which appears when "2 days ago" ages into one, and the picture, whose address may be signed.
    rawHash: rawHashOf(JSON.stringify([fields.id, fields.link, title, fields.html])),
  };
}

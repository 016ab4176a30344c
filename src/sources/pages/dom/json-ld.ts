import { decodeEntities, oneLine } from "../../../text/characters.ts";
import { parseDate } from "../../parse/dates.ts";
import { stableLink } from "../fields/links.ts";

/** The selector of the list that a page has only as JSON-LD. */
export const JSON_LD_SELECTOR = 'script[type="application/ld+json"]';

const ARTICLE_TYPE = /Article|Posting|Report/;
const MAX_DEPTH = 8;

export interface DeclaredEntry {
  link: string;
  title: string;
  published: number | null;
  description: string | null;
  image: string | null;
}

export interface JsonLd {
  /** The articles that the page declares, by link. */
  entries: Map<string, DeclaredEntry>;
  /** Whether the page declares exactly one article, as an article's own page does. */
  isArticle: boolean;
}

type Json = Record<string, unknown>;

/** Reads the schema.org articles in a page's JSON-LD scripts. A script that is not JSON is ignored. */
export function readJsonLd(scripts: string[], base: string): JsonLd {
  const articles = scripts.flatMap((script) => articlesIn(parseJson(script), 0));
  const entries = articles.flatMap((article): [string, DeclaredEntry][] => {
    const link = stableLink(addressOf(article.url ?? article.mainEntityOfPage ?? article["@id"]), base);
    const title = lineOf(article.headline ?? article.name);
    if (!link || !title) return [];
    const published = parseDate(lineOf(article.datePublished));
    const image = stableLink(addressOf(article.image), base);
    return [[link, { link, title, published, description: lineOf(article.description), image }]];
  });
  return { entries: new Map(entries), isArticle: articles.length === 1 };
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}

function articlesIn(value: unknown, depth: number): Json[] {
  if (!value || typeof value !== "object" || depth > MAX_DEPTH) return [];
  const type = JSON.stringify((value as Json)["@type"] ?? "");
  if (ARTICLE_TYPE.test(type)) return [value as Json];
  return Object.values(value).flatMap((child) => articlesIn(child, depth + 1));
}

function lineOf(value: unknown): string | null {
  return (typeof value === "string" && oneLine(decodeEntities(value))) || null;
}

/** schema.org allows an address as text, as an object, or as a list of either. */
function addressOf(value: unknown): string | undefined {
  const first: unknown = Array.isArray(value) ? value[0] : value;
  const address = first && typeof first === "object" ? ((first as Json).url ?? (first as Json)["@id"]) : first;
  return typeof address === "string" ? address : undefined;
}

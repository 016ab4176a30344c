/**
 * `text` holds text, and perhaps markup that belongs to the text. `body` is text that may be long. `group` holds
 * other elements, or only attributes.
 */
type Kind = "text" | "body" | "group";

/**
 * The elements that are read, each with the name that it has once it is repaired. Links and dates are renamed, because
 * rss-parser's own handling rejects a whole feed for one bad date or link. It is given no body, as it takes quadratic
 * time on HTML.
 */
const ELEMENTS: [kind: Kind, name: string, tags: string][] = [
  ["text", "title", "title atom:title"],
  ["text", "otherTitles", "dc:title itunes:title media:title"],
  ["text", "guid", "guid"],
  ["text", "id", "id atom:id"],
  ["text", "links", "link atom:link"],
  ["text", "originalLinks", "feedburner:origlink"],
  ["text", "posted", "pubdate"],
  ["text", "issued", "published atom:published issued dcterms:issued"],
  ["text", "dates", "dc:date date dcterms:date dcterms:created created prism:publicationdate"],
  ["text", "modified", "updated atom:updated modified dcterms:modified"],
  ["text", "creators", "dc:creator dcterms:creator creator"],
  ["text", "hosts", "itunes:author"],
  [
    "text",
    "bylines",
    "dc:author dcterms:author googleplay:author byline dc:byline authorname author_name dc:contributor",
  ],
  ["text", "credits", "media:credit"],
  ["text", "discussions", "comments"],
  ["text", "ratings", "media:rating media:adult nsfw sensitive reddit:nsfw reddit:over_18 mastodon:sensitive"],
  ["text", "name", "name atom:name"],
  ["text", "subjects", "category atom:category dc:subject"],
  ["text", "duration", "itunes:duration"],
  ["text", "ttl", "ttl"],
  ["text", "url", "url"],
  ["text", "icons", "icon atom:icon webfeeds:icon"],
  ["text", "logos", "logo atom:logo webfeeds:logo"],
  ["body", "excerpts", "description summary atom:summary dc:description dcterms:abstract"],
  ["body", "articles", "content:encoded content atom:content xhtml:body body fulltext full-text yandex:full-text"],
  ["body", "notes", "media:description itunes:summary itunes:subtitle"],
  ["group", "authors", "author atom:author"],
  ["group", "enclosures", "enclosure enc:enclosure"],
  ["group", "mediaGroups", "media:group"],
  ["group", "mediaFiles", "media:content"],
  ["group", "thumbnails", "media:thumbnail"],
  ["group", "images", "image"],
  ["group", "artwork", "itunes:image"],
];

export const ELEMENT_BY_TAG = new Map(
  ELEMENTS.flatMap(([kind, name, tags]) => tags.split(" ").map((tag) => [tag, { kind, name }] as const)),
);

/** The names that rss-parser returns only as custom fields. `excerpts` and `articles` never reach it. */
export const CUSTOM_FIELDS = ELEMENTS.map(([, name]) => name).filter(
  (name) => !/^(?:title|id|guid|excerpts|articles)$/.test(name),
);

export const ATTRIBUTES = new Set(
  "href url rel type medium width height duration term label role ispermalink xml:base rdf:about rdf:resource".split(
    " ",
  ),
);

const NAMESPACES: [prefix: string, pattern: RegExp][] = [
  ["atom:", /w3\.org\/2005\/atom|purl\.org\/atom\/ns/i],
  ["content:", /purl\.org\/rss\/1\.0\/modules\/content/i],
  ["dc:", /purl\.org\/dc\/elements/i],
  ["dcterms:", /purl\.org\/dc\/terms/i],
  ["itunes:", /itunes\.com\/dtds\/podcast/i],
  ["media:", /search\.yahoo\.com\/mrss/i],
];

/** The conventional prefix of a namespace. A document may choose another, or use this one without declaring it. */
export function conventionalPrefix(namespace: string): string | undefined {
  return NAMESPACES.find(([, pattern]) => pattern.test(namespace))?.[0];
}

import type { Entry } from "../../sources/feed.ts";
import { plainText } from "../../text/plain-text.ts";
import { normalize, type SearchText } from "./phrases.ts";
import type { Field } from "./terms.ts";

/** How much of an entry's HTML is searched. */
export const MAX_HTML = 200_000;

export type Filterable = Pick<Entry, "title" | "link" | "author" | "summary" | "categories" | "html">;

/** An entry as filters see it. Each field's text is computed on first use, and shared by all of the feed's follows. */
export interface FilterInput {
  link: string | null;
  /** The fields that it was made of, to send to a worker thread. */
  fields(): Filterable;
  searchText(field: Field | null): SearchText;
}

export function filterInputOf({ title, link, author, summary, categories, html }: Filterable): FilterInput {
  const byField = new Map<Field | null, SearchText>();
  const lines = (field: Field | null): (string | null)[] =>
    field
      ? { title: [title], author: [author], category: categories }[field]
      : [title, ...categories, plainText(html.slice(0, MAX_HTML)) || summary];
  return {
    link,
    fields: () => ({ title, link, author, summary, categories, html: html.slice(0, MAX_HTML) }),
    searchText(field) {
      let searchText = byField.get(field);
      if (!searchText) {
        const raw = lines(field).filter(Boolean).join("\n");
        searchText = { raw, normalized: normalize(raw) };
        byField.set(field, searchText);
      }
      return searchText;
    },
  };
}

import type { Entry } from "../../sources/feed.ts";
import { plainText } from "../../text/plain-text.ts";
import { type Passage, plainOf } from "./phrases.ts";
import type { Field } from "./terms.ts";

/** Filters are judged while the database is locked, so one huge entry must not take long. */
export const MAX_HTML = 200_000;

export type Filterable = Pick<Entry, "title" | "link" | "author" | "summary" | "categories" | "html">;

/** An entry as filters see it. Each passage is worked out when first asked for, and once for all follows. */
export interface FilterInput {
  link: string | null;
  passage(field: Field | null): Passage;
}

export function filterInputOf({ title, link, author, summary, categories, html }: Filterable): FilterInput {
  const passages = new Map<Field | null, Passage>();
  const lines = (field: Field | null): (string | null)[] =>
    field
      ? { title: [title], author: [author], category: categories }[field]
      : [title, ...categories, plainText(html.slice(0, MAX_HTML)) || summary];
  return {
    link,
    passage(field) {
      let passage = passages.get(field);
      if (!passage) {
        const written = lines(field).filter(Boolean).join("\n");
        passage = { written, plain: plainOf(written) };
        passages.set(field, passage);
      }
      return passage;
    },
  };
}

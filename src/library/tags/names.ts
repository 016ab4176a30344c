import { hashOf } from "../../text/hash.ts";

const MAX_TAG_LENGTH = 50;
export const MAX_TAGS = 50;
/** Every page of the library and the reader lists the tags, at a cost that grows with their number. */
export const MAX_TAGS_IN_LIBRARY = 5000;

/** Tags ignore case and spacing. */
function tagName(typed: string): string {
  return typed.normalize("NFC").toLowerCase().replace(/\s+/g, " ").trim();
}

/** A hash of the tag's name, for `tags.key`. It is short and plain enough for a button's id and a search term. */
export function tagKey(typed: string): string {
  return hashOf(tagName(typed), 10);
}

/** Reads a list separated by commas. A `problem` is a sentence for the person. */
export function parseTags(typed: string): { tags: string[]; problem: string | null } {
  const tags = [...new Set(typed.split(/[,，、،\n]/).map(tagName))].filter(Boolean);
  const fitting = tags.filter((tag) => tag.length <= MAX_TAG_LENGTH);
  const problem =
    fitting.length < tags.length
      ? `A tag can have at most ${MAX_TAG_LENGTH} characters. Separate tags by commas.`
      : tags.length > MAX_TAGS
        ? `A save can have at most ${MAX_TAGS} tags.`
        : null;
  return { tags: fitting.slice(0, MAX_TAGS), problem };
}

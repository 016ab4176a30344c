import { truncate } from "../../text/truncate.ts";
import { patternSize } from "./judge.ts";
import { normalize } from "./phrases.ts";
import type { Term } from "./terms.ts";

/** At worst, RE2 takes time proportional to the compiled pattern's size times the text's length. */
const MAX_PATTERN_SIZE = 200;

/** Returns a sentence that says what is wrong with a term, or null when it is valid. */
export async function validateTerm({ field, text, pattern }: Term): Promise<string | null> {
  const shown = truncate(text, 60);
  if (!pattern) {
    if (/^\/.*[\\^$*+?()[{|]/.test(text)) return `The pattern ${shown} has no closing slash.`;
    if (normalize(text)) return null;
    return field ? `“${field}=” needs a name after it.` : `“${shown}” has nothing to look for.`;
  }
  if (/\(\?<?[=!]|(?<!\\)\\[1-9]/.test(text)) {
    return `The pattern /${shown}/ looks ahead or behind, or refers back, which RE2 patterns cannot. Use exclude for what must not be there.`;
  }
  const size = await patternSize(text);
  if (typeof size === "string") return `The pattern /${shown}/ is not valid: ${size}.`;
  if (size <= MAX_PATTERN_SIZE) return null;
  return `The pattern /${shown}/ is too large: its size is ${size}, and the limit is ${MAX_PATTERN_SIZE}. Use smaller repeat counts, or * or + in their place, and list plain words with commas.`;
}

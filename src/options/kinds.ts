// The parts that several options of definitions/ share.

import type { ChannelInfo } from "../chat/directory.ts";
import { truncate } from "../text/truncate.ts";
import type { OptionDefinition } from "./definition.ts";
import { formatTerms, parseTerms, termsAsStored } from "./filter/terms.ts";
import { validateTerm } from "./filter/validate.ts";

const MAX_PATTERNS = 5;

export const quoted = (text: string): string => `“${truncate(text, 200)}”`;

/** A comma list of filter terms, stored as the text that `parseTerms` reads. */
export const termList: Pick<OptionDefinition<string>, "maxLength" | "takesPattern" | "parse" | "format"> = {
  takesPattern: true,
  maxLength: 1000,
  format: (list) => list,
  async parse(text, { current }) {
    const terms = termsAsStored(text);
    if (terms.length === 0) return { error: "It needs at least one word." };
    if (terms.filter(({ pattern }) => pattern).length > MAX_PATTERNS) {
      return { error: `It takes at most ${MAX_PATTERNS} patterns. Join some with |.` };
    }
    // A term that the list has already stays valid, even if it is beyond today's limits.
    const stored = new Set(parseTerms(current ?? "").map((term) => formatTerms([term])));
    for (const term of terms) {
      const error = !stored.has(formatTerms([term])) && (await validateTerm(term));
      if (error) return { error };
    }
    return { value: formatTerms(terms) };
  },
};

/** `yes` or `no`. Only `nonDefault` is stored, and with `only` it is refused in other kinds of channel. */
export function toggle<Value extends boolean>(
  nonDefault: Value,
  only?: { kinds: ChannelInfo["kind"][]; error: string },
): Pick<OptionDefinition<Value>, "example" | "maxLength" | "suggestions" | "parse" | "format"> {
  const example = nonDefault ? "yes" : "no";
  return {
    example,
    maxLength: 100,
    suggestions: ["yes", "no"],
    format: () => example,
    async parse(text, { channel, directory }) {
      const yes = /^(?:yes|on|true)$/i.test(text);
      if (!yes && !/^(?:no|off|false)$/i.test(text)) return { error: "It must be yes or no." };
      if (yes !== nonDefault) return { value: undefined };
      const info = only && (await directory.describe(channel));
      return info && !only.kinds.includes(info.kind) ? { error: only.error, unavailable: true } : { value: nonDefault };
    },
  };
}

/** One of a few words. `byDefault` is not stored. */
export function oneOf<const Value extends string>(
  byDefault: string,
  others: [Value, ...Value[]],
): Pick<OptionDefinition<Value>, "example" | "maxLength" | "suggestions" | "parse" | "format"> {
  const words = [byDefault, ...others];
  return {
    example: others[0],
    maxLength: 100,
    suggestions: words,
    format: (value) => value,
    parse(text) {
      const word = text.toLowerCase();
      if (words.includes(word)) return { value: others.find((other) => other === word) };
      return { error: `It must be ${words.slice(0, -1).join(", ")} or ${words.at(-1)}.` };
    },
  };
}

// An entry's text as sentences that can be compared, without what changes by itself: counters, ages and stamps.
import { hash } from "node:crypto";
import { hasMarkup, plainText, textAsHtml } from "../../text/plain-text.ts";

export interface Sentence {
  /** The same for sentences that differ only in counters, times or punctuation. It is stored. */
  key: string;
  text: string;
}

const SENTENCE_END = /(?<=[.!?…]["”’)]?) (?![\p{Ll}\d])|(?<=[。！？])/u;
const NUMBER = String.raw`\d[\d,.]{0,12}`;
const COUNTED =
  "(?:comment|repl(?:y|ie)|point|(?:up|down)?vote|like|view|share|star|fork|download|reaction|boost|retweet|repost|favou?rite|read|reader|follower|subscriber|answer|post|participant|visit|hit|play|score|seeder|leecher)s?";
const UNIT = "(?:ms|s|m|h|d|w|y|(?:sec|second|min|minute|hr|hour|day|week|month|year)s?)";
const STAMP_WORD =
  "(?:last|updated?|modified|edited|generated|rendered|fetched|retrieved|checked|refreshed|cached|built|posted|published|as of|page|at|on|in)";
const MONTH_OR_DAY = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6}";
const CLOCK = String.raw`\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m)?(?: ?(?:z|utc|gmt|[a-z]{1,2}[sde]t)\b)?(?: ?[+-]\d\d:?\d\d)?`;
const DATE = String.raw`\d{4}-\d\d-\d\dt?|\d\d?[./]\d\d?[./]\d{2,4}|(?:\d\d? )?${MONTH_OR_DAY}\.? \d{1,4}(?:st|nd|rd|th)?(?:,? \d{4})?(?![\d:])|${MONTH_OR_DAY},`;
const MOMENT = `(?:(?:${DATE}|${CLOCK}|today|yesterday)(?:[, ]| at ){0,3}){1,4}`;
const AGE = String.raw`\b(?:(?:about|over|almost|less than) )?(?:(?:${NUMBER}|an?|one|a few) ?${UNIT},? (?:and )?){1,3}ago\b`;
const STAMP_LABEL = String.raw`\b(?:updated|modified|edited|generated|rendered|fetched|retrieved|checked|refreshed|cached|as of|last update):? (?:(?:at|on|in) )?`;
const STAMPS = new RegExp(`${AGE}|${STAMP_LABEL}${MOMENT}`, "giu");

/** Each is tried on lower-case text. A time with no stamp's word before it stays: a maintenance that is moved is news. */
const VOLATILE = new RegExp(
  [
    AGE,
    String.raw`\b(?:just now|yesterday|today|moments ago)\b`,
    String.raw`\b(?:vor|hace|il y a|há) \d+ \p{L}+`,
    String.raw`\b(?:${NUMBER} ?[km]?|no|one) (?:new )?${COUNTED}\b`,
    String.raw`\b${COUNTED}(?::| ?\() ?${NUMBER}[km]?`,
    String.raw`\p{Extended_Pictographic}\ufe0f? ?${NUMBER}[km]?`,
    String.raw`${STAMP_LABEL}(?:${MOMENT}|${NUMBER}(?: ?${UNIT}\b)?)`,
    String.raw`\b\d{4}-\d\d-\d\d[t ]\d\d:\d\d:\d\d\S{0,12}|\b\d\d?:\d\d:\d\d\b|\b1\d{9}(?:\d{3})?\b`,
  ].join("|"),
  "gu",
);
const NO_NEWS = new RegExp(String.raw`\b${STAMP_WORD}\b|${MOMENT}`, "g");

/** The sentences of an entry's HTML, leaving out those that are nothing but a counter or a time. */
export function sentencesOf(html: string): Sentence[] {
  const lines = plainText(hasMarkup(html) ? html : textAsHtml(html)).split("\n");
  // A status page repeats "We are still investigating." word for word, and each repeat is news.
  const repeats = new Map<string, number>();
  return lines
    .flatMap((line) => line.split(SENTENCE_END))
    .flatMap((text) => {
      const words = stableWords(text);
      if (!words) return [];
      repeats.set(words, (repeats.get(words) ?? 0) + 1);
      return { key: keyOf(`${repeats.get(words)} ${words}`), text };
    });
}

export const TITLE_KEY_PREFIX = "title ";

export function titleAsSentence(title: string | null): Sentence[] {
  const words = title && stableWords(title);
  return words ? [{ key: TITLE_KEY_PREFIX + keyOf(words), text: title }] : [];
}

/** In lower case, and without counters, ages and stamps. */
export function withoutVolatile(text: string): string {
  return text.toLowerCase().replace(VOLATILE, " ");
}

/** Masks only ages and labelled stamps. Unlike `withoutVolatile`, it keeps case and every other time and number. */
export function withoutStamps(text: string): string {
  return text.replace(STAMPS, "#");
}

/** Empty when the text says nothing but how many, or when. */
function stableWords(text: string): string {
  const stable = withoutVolatile(text);
  if (!/\p{L}/u.test(stable.replace(NO_NEWS, ""))) return "";
  return stable.replace(/[^\p{L}\p{N}\p{Extended_Pictographic}]+/gu, " ").trim();
}

function keyOf(text: string): string {
  return hash("sha1", text, "base64url").slice(0, 8);
}

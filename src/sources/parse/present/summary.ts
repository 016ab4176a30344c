import { decodeEntities } from "../../../text/characters.ts";
import { hasMarkup } from "../../../text/plain-text.ts";
import { withoutTitle } from "../../../text/repeated-title.ts";
import type { Attributes } from "../../../text/walk-html.ts";
import { UNSEEN_CLASS, UNSEEN_HINT } from "../../site-rules/entries.ts";
import { summarise } from "../fields/summary.ts";
import { withoutMoreLinks, withoutMorePhrase } from "./more-links.ts";

/** How much of a body is searched for `UNSEEN_HINT`. */
const HEAD = 6000;
/** A summary of this length has been cut, so that the end of a long body is not in it. */
const FULL_SUMMARY = 240;
const ESCAPED_LINK = /<a [^<>]{0,200}href=["']https?:/;

/** One of an entry's bodies. */
export interface Body {
  /** With its BBCode and shortcodes read. */
  html: string;
  /** The frozen summary of `html`, when that has been made. */
  summary?: string | null;
}

/** The summary of the first body that says more than the title does. */
export function cleanSummary(bodies: Body[], title: string | null, link: string | null): string | null {
  let repeatedLength = 0;
  for (const body of bodies) {
    const summary = summaryOf(body, title, link);
    // After a body that only repeats the title, a shorter one is a picture's caption.
    if (!summary || body.html.length < repeatedLength) continue;
    const rest = withoutTitle(withoutMorePhrase(summary), title);
    if (rest) return rest;
    repeatedLength = body.html.length;
  }
  return null;
}

/** Most bodies have nothing to leave out, and keep their frozen summary without being read a second time. */
function summaryOf({ html, summary }: Body, title: string | null, link: string | null): string | null {
  const frozen = summary === undefined ? summarise(html, title) : summary;
  if (!frozen) return null;
  // WordPress escapes the links in a comment's excerpt twice.
  const source = ESCAPED_LINK.test(frozen) && !hasMarkup(html) ? decodeEntities(html.slice(0, HEAD)) : html;
  const reachesEnd = frozen.length < FULL_SUMMARY || source.length < 1000;
  const cleaned = reachesEnd ? withoutMoreLinks(source, link, title) : source;
  const mayHideText = html.includes("class=") && UNSEEN_HINT.test(html.slice(0, HEAD));
  return cleaned !== html || mayHideText ? summarise(cleaned, title, isUnseen) : frozen;
}

export function isUnseen({ class: classes }: Attributes): boolean {
  return classes !== undefined && UNSEEN_CLASS.test(classes);
}

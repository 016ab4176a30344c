import { truncate } from "../../text/truncate.ts";
import { failure } from "../failures.ts";
import type { FetchFailure } from "../fetcher.ts";
import type { NoListReason } from "../pages/reading.ts";

/** Each completes a sentence about the page. */
const PROBLEMS = {
  none: "has no list of entries to follow. Try the address of the site's blog, news page or RSS icon.",
  scripted:
    "is filled in by scripts, which this bot does not run. Try the address of the site's blog, archive or RSS icon.",
  "too-large": "is too large to search for a list of entries. Try a shorter page of the site.",
};

/**
 * Explains why a page cannot be followed. `subject` names the page, and `selector` is null for the whole of it.
 * `wholePage` is what the person would type to search all of the page.
 */
export function noListFailure(
  reason: NoListReason,
  subject: string,
  selector: string | null,
  wholePage = "page:auto",
): FetchFailure {
  const quoted = `“${truncate(selector ?? "", 80)}”`;
  const advice = `or use ${wholePage} to search the whole page.`;
  if (reason === "bad-selector")
    return failure("no-feed", `${quoted} is not a CSS selector. Give one such as main, #news or .posts, ${advice}`);
  if (reason === "selector-matches-nothing")
    return failure("no-feed", `${subject} has nothing that matches ${quoted}. Check the selector, ${advice}`);
  if (reason === "none" && selector)
    return failure("no-feed", `${subject} has no list of entries in ${quoted}. Try a wider selector, ${advice}`);
  return failure("no-feed", `${subject} ${PROBLEMS[reason]}`);
}

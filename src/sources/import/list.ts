// Reads a list of addresses: plain text, Markdown, or the answer of Slack's `/feed list`.
import { plainTitle } from "../parse/fields/title.ts";
import { addressesIn, hasScheme, isPicture } from "./addresses.ts";
import { type Candidate, NOT_AN_ADDRESS } from "./candidates.ts";
import { isAddressHeading, readTable } from "./table.ts";

const SLACK_FEED = /\bID\W{1,5}\d+\W{1,9}Title:[*_]?/;
const TABLE_RULE = /^(?=.*\|)(?=.*-)[-|:\s]+$/;
const BULLET = /^(?:>\s*)*(?:[-*+•]\s+|\(?\d+[.):]\s+|\d+[.)](?=http))?(?:\[[ x]\]\s+)?/;
/** A heading that is a link is no comment. */
const COMMENT = /^(?!#{2,6} \[)#|^;|^\/\/(?:\s|http)|\s(?:#|\/\/)\s/;

export function isSlackFeedList(text: string): boolean {
  return SLACK_FEED.test(text) && text.includes("URL:");
}

/** Only what follows `URL:` counts, because a feed's title may be an address too. */
export function readSlackFeedList(text: string): Candidate[] {
  return text
    .split(SLACK_FEED)
    .slice(1)
    .map((feed) => {
      const [name = "", address = ""] = feed.slice(0, 5000).split(/[*_]?URL:[*_]?/, 2);
      const title = name.includes("://") ? null : plainTitle(name.trim().replace(/\s[-–]$/, ""));
      return { rawUrl: addressesIn(address)[0], title };
    });
}

export function readList(text: string): Candidate[] {
  const lines = text
    .replace(/<!--.*?(?:-->|$)/gs, (comment) => (comment.endsWith("-->") ? "" : comment))
    .split(/\r\n?|\n/)
    .map((line) => line.trim());
  const badges = badgeLabels(text);
  const parts: Candidate[][] = [];
  for (let at = 0; at < lines.length; at++) {
    const line = lines[at] ?? "";
    if (!line) continue;
    if (line.includes("|") && TABLE_RULE.test(lines[at + 1] ?? "")) {
      const rows = [cellsOf(line)];
      for (at++; lines[at + 1]?.includes("|"); at++) rows.push(cellsOf(lines[at + 1] ?? ""));
      parts.push(readTable(rows, 0));
    } else if (!badges.has(/^\[([^\]]+)\]:/.exec(line)?.[1]?.toLowerCase() ?? "")) {
      const isHeader = parts.length === 0 && /^[\w" ]+$/.test(line) && isAddressHeading(line);
      if (!isHeader) parts.push(readLine(line));
    }
  }
  return parts.flat();
}

/** The labels of the Markdown references that are images, or the targets of images. */
function badgeLabels(text: string): Set<string> {
  const images = text.matchAll(/!\[([^[\]]*)\](?:\[([^[\]]*)\]|(\([^()]*\)))?(?:\]\[([^[\]]+)\])?/g);
  const labels = [...images].flatMap(([, alt, label, inline, target]) => [inline ? "" : label || alt, target]);
  return new Set(labels.flatMap((label) => (label ? label.toLowerCase() : [])));
}

function cellsOf(line: string): string[] {
  return line
    .replace(/^\||\|$/g, "")
    .split(/(?<!\\)\|/, 100)
    .map((cell) => cell.trim());
}

function readLine(line: string): Candidate[] {
  const commentAt = COMMENT.exec(line)?.index ?? line.length;
  const content = line.slice(0, commentAt).replace(BULLET, "");
  const found = addressesIn(content).map(
    (rawUrl): Candidate => ({ rawUrl, title: null, skip: isPicture(rawUrl) ? "a picture" : undefined }),
  );
  const commented = addressesIn(line.slice(commentAt))
    .filter(hasScheme)
    .map((rawUrl) => ({ rawUrl, title: null, skip: "in a comment" }));
  // Rules, code fences, images and links to references or headings are Markdown's own, and not worth a word.
  const isMarkup = !/[\p{L}\d]/u.test(content) || /^(?:```|\[?!\[|<img)|\](?:\[|\(#)/.test(content);
  const unread = found.length > 0 || isMarkup ? [] : [{ rawUrl: content, title: null, skip: NOT_AN_ADDRESS }];
  return [...found, ...unread, ...commented];
}

export function hasMarkdownTable(text: string): boolean {
  return text.match(/^[-|: ]+$/gm)?.some((line) => TABLE_RULE.test(line)) ?? false;
}

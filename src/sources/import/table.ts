// Picks the feeds out of a table, whether it came as CSV or as Markdown.

import { folderName } from "../../text/folder-name.ts";
import { plainTitle } from "../parse/fields/title.ts";
import { feedOfYouTubeChannel } from "../site-rules/feeds.ts";
import { addressesIn, hasScheme, isAddress, isPicture, looksLikeFeed } from "./addresses.ts";
import type { Candidate } from "./candidates.ts";

/** What a heading says of its column. The first match counts: "Feed icon" holds no feeds, and "Blog name" no sites. */
const HEADINGS = [
  [
    "other",
    /\b(?:notes?|notiz\w*|comments?|kommentar\w*|remarks?|bemerk\w*|descri\w+|beschreibung|e?mail|contact|\w*icon|image|logo|avatar|thumbnail|cover|artwork|twitter|example|latest|old)\b/,
  ],
  ["name", /\b(?:\w*name|\w*title|\w*titel|titre|nom|nombre|nome|naam)\b|t[ií]tulo|название/],
  ["feed", /\b(?:feeds?|feedurl|rss\w*|atom|xml\w*|flux)\b/],
  ["site", /\b(?:\w*url|urls|uri|links?|address|adresse|web\w*|site|home\w*|blog|domain)\b/],
] as const;

const FOLDER_HEADING = /^(?:folders?|categor(?:y|ies)|group|ordner|kategorie|dossier|carpeta)$/i;
const HEADER_SEARCH_ROWS = 30;

interface Column {
  index: number;
  heading: string;
  /** The higher, the more surely it holds feeds. A column of rank 0 is never followed. */
  rank: number;
  hasLinks: boolean;
}

function kindOf(heading: string): (typeof HEADINGS)[number][0] | undefined {
  const words = heading.length > 40 ? "" : heading.replace(/(?<=[a-z])(?=[A-Z])|_/g, " ").toLowerCase();
  return HEADINGS.find(([, pattern]) => pattern.test(words))?.[0];
}

export function isAddressHeading(cell: string): boolean {
  return !isAddress(cell) && ["feed", "site"].includes(kindOf(cell) ?? "");
}

function addressesOf(cell = ""): string[] {
  if (!cell) return [];
  const formula = /^=\s*[\p{L}._]+\(\s*"([^"]+)"/u.exec(cell)?.[1];
  if (formula) return isAddress(formula) ? [formula] : [];
  return isAddress(cell) && !/[,;]https?:/.test(cell) ? [cell] : addressesIn(cell);
}

/** Whether a cell is an address, a formula or a link, and not a sentence that mentions one. */
export function isAddressCell(cell: string): boolean {
  return isAddress(cell) || (/^(?:=|[[<`*]|https?:)/i.test(cell) && addressesOf(cell).length > 0);
}

/** The index of the header row, which title rows may precede. -1 when there is none. */
export function findHeader(rows: string[][]): number {
  const top = rows.slice(0, HEADER_SEARCH_ROWS);
  const isData = top.map((row) => row.some(isAddressCell));
  const firstData = isData.indexOf(true);
  const width = (row: string[] = []): number => row.filter(Boolean).length;
  // A title row may hold an address too, so the header is looked for just below the first address as well.
  const named = top
    .map((row, index) => ({ row, index }))
    .filter(({ index }) => !isData[index] && (index < firstData || (index <= firstData + 2 && isData[index + 1])))
    .filter(({ row }) =>
      row.some((cell, at) => isAddressHeading(cell) && top.some((it) => isAddressCell(it[at] ?? ""))),
    )
    .filter(({ row, index }) => index < firstData || width(row) > 1)
    .sort((a, b) => width(b.row) - width(a.row) || b.index - a.index)[0];
  return named?.index ?? (width(top[firstData - 1]) > 1 ? firstData - 1 : -1);
}

export function readTable(rows: string[][], headerAt: number): Candidate[] {
  const header = rows[headerAt] ?? [];
  const body = rows.slice(headerAt + 1).filter((row) => String(row) !== String(header));
  const width = body.reduce((widest, row) => Math.max(widest, row.length), 0);
  const columns = Array.from({ length: width }, (_, index) => judgeColumn(body, index, header[index] ?? ""));
  const ranked = columns.filter(({ rank }) => rank > 0).sort((a, b) => b.rank - a.rank);
  const nameAt = header.findIndex((heading) => kindOf(heading) === "name");
  const folderAt = header.findIndex((heading) => FOLDER_HEADING.test(heading));
  const used = new Set<Column>();

  const candidates = body.flatMap((row): Candidate[] => {
    const cells = row.filter(Boolean);
    if (/^#(?:\s|https?:)/.test(row[0] ?? "")) return skipAll(row, "in a comment");
    const filled = ranked.filter(({ index }) => addressesOf(row[index]).length > 0);
    // Without a header, nothing says that equally likely columns are not all feeds.
    const chosen = filled.filter(({ rank }, at) => at === 0 || (headerAt < 0 && rank === filled[0]?.rank));
    for (const column of chosen) used.add(column);
    const sources = headerAt < 0 && row.length === 1 ? row : chosen.map(({ index }) => row[index]);
    const urls = sources.flatMap(addressesOf);
    const isChannel = urls.some(feedOfYouTubeChannel) && /^UC[\w-]{22}$/.test(row[0] ?? "");
    const name = row[isChannel && nameAt < 0 ? 2 : nameAt];
    const title = name && !isAddressCell(name) ? plainTitle(name) : null;
    if (urls.length === 0) return [{ rawUrl: undefined, title: title ?? cells.join(", ") }];
    const folders = [folderName(row[folderAt] ?? "")].filter(Boolean);
    return urls.map((rawUrl) => ({ rawUrl, title, folders }));
  });
  const unused = columns
    .filter((column) => column.hasLinks && !used.has(column))
    .map(({ heading, index }) => ({
      rawUrl: undefined,
      title: heading ? `The column “${heading}”` : `Column ${index + 1}`,
      skip: "not the column of feeds",
    }));
  const above = rows.slice(0, Math.max(headerAt, 0)).flatMap((row) => skipAll(row, "above the table's header"));
  return [...above, ...candidates, ...unused];
}

function skipAll(row: string[], skip: string): Candidate[] {
  return row
    .flatMap(addressesOf)
    .filter(hasScheme)
    .map((rawUrl) => ({ rawUrl, title: null, skip }));
}

function judgeColumn(body: string[][], index: number, heading: string): Column {
  const cells = body.map((row) => row[index] ?? "").filter(Boolean);
  const addresses = cells.filter(isAddressCell).flatMap(addressesOf);
  const hasLinks = cells.some((cell) => cell.includes("://"));
  const most = (test: (address: string) => boolean): boolean => addresses.filter(test).length * 2 >= addresses.length;
  const kind = kindOf(heading);
  // Names such as "Example.com" pass for addresses, so a column without schemes must be mostly addresses.
  const isMostlyAddresses = addresses.length * 2 > cells.length;
  const rank = (): number => {
    if (kind === "other" || addresses.length === 0 || most(isPicture)) return 0;
    if (!most(hasScheme) && (kind === "name" || !isMostlyAddresses)) return 0;
    if (kind === "feed" && (hasLinks || most((address) => address.includes("/")))) return 5;
    if (!isMostlyAddresses && kind !== "site") return 0;
    if (most(looksLikeFeed)) return 4;
    return kind === "site" ? 3 : most(hasScheme) ? 2 : 1;
  };
  return { index, heading, rank: rank(), hasLinks };
}

/** Whether a header names a column of feeds. */
export function hasFeedHeading(header: string[]): boolean {
  return header.some((heading) => kindOf(heading) === "feed");
}

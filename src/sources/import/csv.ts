import { CsvError, parse } from "csv-parse/sync";
import { continuesAddress, hasScheme, isAddress } from "./addresses.ts";
import { findHeader, isAddressCell } from "./table.ts";

const DELIMITERS = ["\t", ";", ",", "|"];
const MAX_COLUMNS = 100;
const SAMPLE_CHARACTERS = 50_000;

/** The rows of a text that is CSV, without the empty ones. Null when it is a list that merely has commas in it. */
export function parseCsv(text: string): string[][] | null {
  const declared = /^"?sep=(.)"?[,;\t]*[\r\n]+/i.exec(text);
  if (declared?.[1]) return rowsOf(text.slice(declared[0].length), declared[1]);
  const sample = text.slice(0, SAMPLE_CHARACTERS);
  const [best] = DELIMITERS.filter((delimiter) => sample.includes(delimiter))
    .map((delimiter) => ({ delimiter, score: tableScore(rowsOf(sample, delimiter), delimiter) }))
    .sort((a, b) => b.score - a.score);
  return best?.score ? rejoinAddresses(rowsOf(text, best.delimiter), best.delimiter) : null;
}

/** In a file written by hand, an address with the delimiter in it lacks quotes, and makes its row wider than the header. */
function rejoinAddresses(rows: string[][], delimiter: string): string[][] {
  const width = rows[findHeader(rows)]?.length ?? MAX_COLUMNS;
  for (const row of rows) {
    for (let at = 0; at < row.length && row.length > width; ) {
      const [cell = "", next = ""] = row.slice(at, at + 2);
      if (isCut(cell, delimiter, next)) row.splice(at, 2, cell + delimiter + next);
      else at++;
    }
  }
  return rows;
}

/** Whether two cells are the parts of one address that has the delimiter in it. */
function isCut(cell: string, delimiter: string, next: string): boolean {
  return isAddress(cell) && continuesAddress(cell, next) && isAddress(cell + delimiter + next);
}

function rowsOf(text: string, delimiter: string, quote: '"' | false = '"'): string[][] {
  try {
    return parse(text, {
      delimiter,
      quote,
      record_delimiter: ["\r\n", "\n", "\r"],
      relax_quotes: true,
      relax_column_count: true,
      ltrim: true,
      on_record(record: string[]) {
        const row = record.slice(0, MAX_COLUMNS).map((cell) => cell.trim().replace(/^"([^"]*)"$/, "$1"));
        return row.some(Boolean) ? row : null;
      },
    });
  } catch (error) {
    // A quote that is never closed would swallow every row after it.
    if (error instanceof CsvError && quote) return rowsOf(text, delimiter, false);
    throw error;
  }
}

/** Zero unless the delimiter sets addresses apart in cells of their own. Higher for more such rows, and for a header. */
function tableScore(rows: string[][], delimiter: string): number {
  const headerAt = findHeader(rows);
  const isPlainCell = (cell: string): boolean => isAddress(cell) || (cell.startsWith("=") && isAddressCell(cell));
  const data = rows.slice(headerAt + 1).filter((row) => row.some((cell) => cell.includes("://") || isAddress(cell)));
  const split = data.filter((row) => row.length > 1 && row.some(isPlainCell));
  const header = rows[headerAt] ?? [];
  // A sentence with a comma above a list is no header: the rows below a header are as wide as it is.
  if (header.length > 1 && split.length * 2 > data.length) return split.length * 2 + header.length;
  // In a list, `|` ends an address that has a scheme, as in the markup of Slack.
  const cutsAddress = (row: string[]): boolean =>
    row.some((cell, at) => isCut(cell, delimiter, row[at + 1] ?? "") && (delimiter !== "|" || !hasScheme(cell)));
  const isRegular = data.length > 0 && split.length === data.length;
  const isEven = split.every((row) => row.length === split[0]?.length);
  const isRunOfAddresses = split.every((row) => row.filter(Boolean).every(hasScheme)) && (split.length < 2 || !isEven);
  const isBulleted = split.some(([first = ""]) => /^(?:[-*+•]|\d+[.)])\s/.test(first));
  if (!isRegular || isRunOfAddresses || isBulleted) return 0;
  return (isEven ? split.every(cutsAddress) : split.some(cutsAddress)) ? 0 : split.length;
}

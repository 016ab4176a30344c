// Results as the Markdown tables of docs/performance.md.
import type { Cost } from "./measure.ts";

export const COST_HEADINGS = ["CPU", "Wall", "Peak memory"];

export function costCells({ cpuSeconds, wallSeconds, peakMB }: Cost): string[] {
  return [`${cpuSeconds.toFixed(1)} s`, `${wallSeconds.toFixed(1)} s`, `${peakMB} MB`];
}

export function countCell(count: number): string {
  return count.toLocaleString("en-US");
}

/** Empty when either program was left out of the run. */
export function ratioCell(dividend: number | undefined, divisor: number | undefined): string {
  return dividend && divisor ? (dividend / divisor).toFixed(2) : "";
}

/** The first `textColumns` are aligned left, and the figures after them right. */
export function printTable(headings: string[], rows: string[][], textColumns: number): void {
  const widths = headings.map((heading, n) => Math.max(3, heading.length, ...rows.map((row) => row[n]?.length ?? 0)));
  const rule = widths.map((width, n) => (n < textColumns ? "-" : ":").padStart(width, "-"));
  for (const row of [headings, rule, ...rows]) {
    const cells = widths.map((width, n) => (row[n] ?? "")[n < textColumns ? "padEnd" : "padStart"](width));
    console.log(`| ${cells.join(" | ")} |`);
  }
}

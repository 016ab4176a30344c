// Time and memory of reading a feed, at 1 MB against 10 MB.
import { execFileSync } from "node:child_process";
import { monitorEventLoopDelay } from "node:perf_hooks";
import { setTimeout } from "node:timers/promises";
import type * as documents from "../src/sources/parse/document.ts";
import type * as parsers from "../src/sources/parse/parser.ts";
import type { ParseInput } from "../src/sources/parse/result.ts";

// The built code is measured, because tsx adds work to every function that it compiles.
const built = (file: string): string => new URL(`../dist/src/sources/parse/${file}.js`, import.meta.url).href;
const { parseDocument }: typeof documents = await import(built("document"));
const { createParser }: typeof parsers = await import(built("parser"));

const PARAGRAPH = `<p>It’s the <a href="/locks">order of the locks</a> that matters, ${"and little else does, ".repeat(16)}in the end.</p>`;
const escaped = (html: string): string => html.replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const rss = (items: string): string => `<rss version="2.0"><channel><title>Bench</title>${items}</channel></rss>`;
const item = (id: number, body: string): string =>
  `<item><title>Entry ${id}</title><link>https://example.com/${id}</link><guid>id-${id}</guid><pubDate>Mon, 02 Mar 2026 10:00:00 GMT</pubDate><description>${body}</description></item>`;
const article = (id: number): string => item(id, escaped(PARAGRAPH.repeat(11)));
const repeatToSize = (bytes: number, make: (id: number) => string): string[] =>
  Array.from({ length: bytes / make(1000).length }, (_, id) => make(id));
const fill = (bytes: number, text: string): string => text.repeat(bytes / text.length);

const SHAPES: Record<string, (bytes: number) => string> = {
  "Full-text entries": (bytes) => rss(repeatToSize(bytes, article).join("")),
  "Short entries": (bytes) => rss(repeatToSize(bytes, (id) => item(id, "A line of text.")).join("")),
  "JSON Feed": (bytes) =>
    `{"items":[${repeatToSize(bytes, (id) => JSON.stringify({ id, content_html: PARAGRAPH.repeat(11) })).join()}]}`,
  "A body of unmatched `<`": (bytes) => rss(item(1, fill(bytes, "<"))),
  "A body of unmatched `<a `, escaped": (bytes) => rss(item(1, `&lt;p>${fill(bytes, "&lt;a ")}`)),
  "A body of unclosed `<div>`": (bytes) => rss(item(1, `<![CDATA[<p>${fill(bytes, "<div>")}]]>`)),
  "Unclosed CDATA sections": (bytes) => rss(item(1, fill(bytes, "<![CDATA["))),
};

function inputOf(text: string, known: string[] = []): ParseInput {
  return { bytes: Buffer.from(text), contentType: null, url: "https://example.com/feed", knownHashes: new Set(known) };
}

async function cpuMs(work: () => Promise<unknown>): Promise<number> {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return Math.round((user + system) / 1000);
}

async function measureShape(make: (bytes: number) => string, megabytes: number): Promise<string> {
  await parseDocument(inputOf(make(100_000)));
  const document = inputOf(make(megabytes * 1e6));
  const before = process.memoryUsage.rss();
  const ms = await cpuMs(() => parseDocument(document));
  return `${ms} ms, ${Math.max(0, Math.round((process.resourceUsage().maxRSS * 1024 - before) / 1e6))} MB`;
}

async function report(): Promise<void> {
  console.log("| Document | 1 MB: CPU, added memory | 10 MB |\n|---|---|---|");
  for (const shape of Object.keys(SHAPES)) {
    // A process for each, because peak memory never falls.
    const run = (size: string): string =>
      execFileSync(process.execPath, [...process.execArgv, import.meta.filename, shape, size], { encoding: "utf8" });
    console.log(`| ${shape} | ${run("1")} | ${run("10")} |`);
  }

  const text = rss(Array.from({ length: 20 }, (_, id) => article(id)).join(""));
  const thousand = (document: ParseInput): Promise<number> =>
    cpuMs(async () => {
      for (let count = 0; count < 1000; count++) await parseDocument(document);
    });
  console.log(`\n1,000 feeds of ${Math.round(text.length / 1000)} KB, first load: ${await thousand(inputOf(text))} ms`);
  const parsed = await parseDocument(inputOf(text));
  const known = parsed.kind === "feed" ? parsed.feed.entries.slice(1).map(({ rawHash }) => rawHash) : [];
  console.log(`The same with one new entry in each: ${await thousand(inputOf(text, known))} ms`);

  const [parser, delay] = [createParser(), monitorEventLoopDelay({ resolution: 1 })];
  const large = inputOf(rss(repeatToSize(20e6, article).join("")));
  delay.enable();
  await setTimeout(10);
  await parser.parse(large, await parser.fingerprint(large));
  console.log(`Longest pause of the event loop while 20 MB are read: ${Math.round(delay.max / 1e6)} ms`);
  await parser.close();
}

const [shape = "", megabytes] = process.argv.slice(2);
const make = SHAPES[shape];
if (make) process.stdout.write(await measureShape(make, Number(megabytes)));
else await report();

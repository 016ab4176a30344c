import iconv from "iconv-lite";
import { describe, expect, it } from "vitest";
import { LARGE_BYTES } from "../../src/sources/parse/parser.ts";
import { item, rss } from "./documents.ts";
import { check, newFetcher, startSite } from "./site.ts";

type Version = (n: number) => string | Buffer;

/** Checks version 1 and then version 2 of a document, and counts how often the second check asks for known hashes. */
async function recheck(version: Version, stored = (bodyHash: string) => bodyHash) {
  let requests = 0;
  const site = await startSite({ "/": (_, response) => void response.end(version(++requests)) });
  const fetcher = newFetcher();
  const { validators } = await check(fetcher, site.origin);
  let queries = 0;
  const result = await fetcher.check(
    site.origin,
    { ...validators, bodyHash: stored(validators.bodyHash) },
    async () => {
      queries++;
      return new Set();
    },
  );
  return { ...result, queries };
}

const channel = (head: string, items = item("One")) => `<rss><channel>${head}${items}</channel></rss>`;
const json = (fields: object) =>
  JSON.stringify({ version: "https://jsonfeed.org/version/1.1", items: [{ id: "1", content_text: "a" }], ...fields });
const built = (n: number) => `<lastBuildDate>Tue, 03 Mar 2026 12:00:0${n} GMT</lastBuildDate>`;

describe("a document with other bytes than the last", () => {
  it.each<[string, Version]>([
    ["lastBuildDate", (n) => channel(built(n))],
    ["the channel's pubDate", (n) => channel(`<pubDate>${n} Mar 2026</pubDate>`)],
    ["Atom's updated", (n) => `<feed><updated>2026-03-0${n}</updated><entry><id>1</id></entry></feed>`],
    ["a comment", (n) => `<!-- ${n} -->${channel(`<!-- ${n} -->`)}<!-- took ${n} ms -->`],
    ["the generator", (n) => channel(`<generator>took ${n} ms</generator>`)],
    ["a JSON extension", (n) => json({ _built: n })],
    ["a stamp in KOI8-R", (n) => iconv.encode(channel(built(n), item("Новости недели")), "koi8-r")],
    ["a stamp in UTF-16", (n) => iconv.encode(channel(built(n)), "utf-16")],
    ["a stamp before thousands of items", (n) => channel(built(n), item("One").repeat(2500))],
    ["a stamp in a large feed", (n) => channel(built(n) + " ".repeat(LARGE_BYTES))],
  ])("is unchanged when only %s differs", async (_, version) => {
    expect(await recheck(version)).toMatchObject({ kind: "unchanged", queries: 0 });
  });

  it.each<[string, Version]>([
    ["the title", (n) => channel(`<title>${n}</title>`)],
    ["the link", (n) => channel(`<link>https://example.com/${n}</link>`)],
    ["the ttl", (n) => channel(`<ttl>${n}</ttl>`)],
    ["xml:base", (n) => `<rss><channel xml:base="/${n}/">${item("One")}</channel></rss>`],
    ["an item's date", (n) => channel("", `<item><title>One</title><pubDate>${n} Mar 2026</pubDate></item>`)],
    ["the last of thousands of items", (n) => channel("", item("One").repeat(2500) + item(`Last ${n}`))],
    ["a title in KOI8-R", (n) => iconv.encode(channel(`<title>${n === 1 ? "Дом" : "Том"}</title>`), "koi8-r")],
    ["a JSON title", (n) => json({ title: `${n}` })],
    ["a JSON item", (n) => json({ items: [{ id: n, content_text: "a" }] })],
    ["an item in JSON that needs repair", (n) => `${json({ items: [{ id: n, content_text: "a" }] })} junk`],
  ])("is parsed when %s differs", async (_, version) => {
    expect(await recheck(version)).toMatchObject({ kind: "feed", queries: 1 });
  });

  it("stays fresh for its ttl", async () => {
    const result = await recheck((n) => rss(item("One"), `${built(n)}<ttl>20</ttl>`));
    expect(result).toMatchObject({ kind: "unchanged", freshForMs: 1_200_000 });
  });

  it("is parsed when the stored hash is of the bytes alone, as in release 0.1.0", async () => {
    const bytesOnly = (bodyHash: string) => bodyHash.split(".")[0]!;
    expect(await recheck((n) => channel(built(n)), bytesOnly)).toMatchObject({ kind: "feed" });
    expect(await recheck(() => channel(""), bytesOnly)).toMatchObject({ kind: "unchanged" });
  });
});

// Serves generated full-text feeds on loopback, from a process of its own so that its cost is not counted.
// Feed N is /N on 127.1.x.y, one address for each host. The parent sends what `FeedServer` in feeds.ts describes.
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";

const ENTRIES = 20;
const WORDS = "the quick index query plan lock table write read cache miss thread queue retry budget latency".split(
  " ",
);
const EPOCH = Date.now() - 30 * 86_400_000;

/** Each number in `steps` is one call of `publish`: it gave a new entry to each feed whose number it divides. */
let state = { latencyMs: 0, steps: [] as number[] };
let requests = 0;

function paragraph(seed: number): string {
  const words = Array.from({ length: 70 }, (_, i) => WORDS[(seed * 31 + i * i + i * seed) % WORDS.length]);
  return `<p>${words.join(" ")}, see <a href="/notes/${seed}">note ${seed}</a> &amp; <em>more</em>.</p>\n`;
}

const BODIES = Array.from({ length: 50 }, (_, n) =>
  Array.from({ length: 10 }, (_, i) => paragraph(n * 10 + i)).join(""),
);

function item(feed: number, n: number): string {
  const link = `https://blog${feed}.example/posts/${n}`;
  return `<item><title>Entry ${n} of feed ${feed}</title><link>${link}</link><guid>${link}</guid>
<pubDate>${new Date(EPOCH + n * 60_000).toUTCString()}</pubDate><dc:creator>Author ${feed % 7}</dc:creator>
<category>Databases</category><description>What entry ${n} of feed ${feed} is about, in one line.</description>
<content:encoded><![CDATA[<p>Entry ${n} of feed ${feed}.</p>${BODIES[(feed + n) % BODIES.length]}]]></content:encoded></item>\n`;
}

function document(feed: number, newest: number, entries: number): string {
  return `<?xml version="1.0" encoding="UTF-8"?>
<rss version="2.0" xmlns:content="http://purl.org/rss/1.0/modules/content/" xmlns:dc="http://purl.org/dc/elements/1.1/">
<channel><title>Feed ${feed}</title><link>https://blog${feed}.example/</link><description>Generated</description>
${Array.from({ length: entries }, (_, i) => item(feed, newest - i)).join("")}</channel></rss>`;
}

function listen(host: string, port: number): Promise<number> {
  const server = createServer({ keepAliveTimeout: 30_000 }, (request, response) => {
    requests++;
    const [, feed = 0, entries = ENTRIES] = (request.url ?? "").split("/").map(Number);
    const version = state.steps.filter((every) => feed % every === 0).length;
    const etag = `"v${version}"`;
    const respond = (): void => {
      if (request.headers["if-none-match"] === etag) response.writeHead(304, { etag }).end();
      else
        response
          .writeHead(200, { etag, "content-type": "application/rss+xml" })
          .end(document(feed, entries + version, entries));
    };
    if (state.latencyMs > 0) setTimeout(respond, state.latencyMs);
    else respond();
  });
  return new Promise((resolve) => server.listen(port, host, () => resolve((server.address() as AddressInfo).port)));
}

const origins: string[] = [];
for (let n = 0; n < Number(process.argv[2]); n++) {
  const host = `127.1.${Math.floor(n / 250)}.${(n % 250) + 1}`;
  origins.push(`http://${host}:${await listen(host, 0)}`);
}
process.on("message", (next: typeof state) => {
  state = next;
  process.send?.(requests);
});
process.on("disconnect", () => process.exit());
process.send?.(origins);

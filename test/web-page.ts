// A web page without a feed, on a loopback site, whose lists a test can change.
import { hash } from "node:crypto";
import type { MarkedEntry, Site } from "./site.ts";
import { until } from "./until.ts";

let serial = 0;

export function listOf(entries: MarkedEntry[], id = "news", heading = "News"): string {
  const items = entries.map(
    ({ title, link, word }) =>
      `<article><h3><a href="${link}">${title}</a></h3><p>Some longer notes about ${word}, for those who want them.</p></article>`,
  );
  return `<section id="${id}"><h2>${heading}</h2>${items.join("")}</section>`;
}

export function entriesOf(site: Site, count: number): MarkedEntry[] {
  return Array.from({ length: count }, () => site.entry()).map((one) => ({ ...one, title: `A story on ${one.word}` }));
}

export function webPage(site: Site, count = 6) {
  const page = {
    title: `Newsroom ${++serial}z`,
    entries: entriesOf(site, count),
    head: "",
    body: () => listOf(page.entries),
    statuses: [] as number[],
    url: site.serve((request, response) => {
      const html = `<!doctype html><html><head><title>${page.title}</title>${page.head}</head><body><main>${page.body()}</main></body></html>`;
      const etag = `"${hash("sha1", html)}"`;
      const status = request.headers["if-none-match"] === etag ? 304 : 200;
      page.statuses.push(status);
      response.writeHead(status, { etag, "content-type": "text/html" }).end(status === 304 ? "" : html);
    }),
    add() {
      page.entries.unshift(...entriesOf(site, 1));
      return page.entries[0]!;
    },
    /** Resolves once what it serves now has been fetched and stored. */
    async checked() {
      const enough = page.statuses.length + 2;
      await until(`two checks of ${page.url}`, () => page.statuses.length >= enough);
    },
  };
  return page;
}

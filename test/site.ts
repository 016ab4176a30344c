// A web site on loopback whose feeds a test can change.
import { hash } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingHttpHeaders, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { until } from "./until.ts";

export interface TestEntry {
  title: string | null;
  link: string | null;
  guid: string | null;
  date: Date | null;
  html: string | null;
  /** More XML inside the item. */
  extra?: string;
}

/** `word` stands in its title and text, and in no other entry. */
export type MarkedEntry = TestEntry & { word: string };

export interface TestFeed {
  url: string;
  title: string;
  /** More XML inside the channel. */
  head?: string;
  /** Newest first. */
  entries: MarkedEntry[];
  requests: { at: number; headers: IncomingHttpHeaders }[];
  /** Answers in place of the feed while it is set. */
  override?: RequestListener;
  add(fields?: Partial<TestEntry>): MarkedEntry;
  /** Resolves once what it serves now has been fetched and stored. */
  checked(): Promise<void>;
}

export type Site = Awaited<ReturnType<typeof startSite>>;

let serial = 0;

export function rss(title: string, entries: TestEntry[], head = ""): string {
  const tag = (name: string, text: string | null | undefined, attributes = "") =>
    text == null ? "" : `<${name}${attributes}>${text.replaceAll("&", "&amp;").replaceAll("<", "&lt;")}</${name}>`;
  const items = entries.map(({ title, link, guid, date, html, extra = "" }) => {
    const identity =
      tag("link", link) + tag("guid", guid, ' isPermaLink="false"') + tag("pubDate", date?.toUTCString());
    return `<item>${tag("title", title)}${identity}${tag("description", html)}${extra}</item>`;
  });
  return `<?xml version="1.0"?>\n<rss version="2.0"><channel>${tag("title", title)}${head}\n${items.join("\n")}</channel></rss>`;
}

export async function startSite(host = "127.0.0.1") {
  const routes = new Map<string, RequestListener>();
  const server = createServer((request, response) => {
    const route = routes.get(request.url?.split("?")[0] ?? "");
    if (route) route(request, response);
    else response.writeHead(404).end();
  }).listen(0, host);
  await once(server, "listening");
  const origin = `http://${host}:${(server.address() as AddressInfo).port}`;
  const yesterday = Date.now() - 86_400_000;

  function serve(handler: RequestListener, path = `/page${++serial}`): string {
    routes.set(path, handler);
    return origin + path;
  }

  function entry(fields: Partial<TestEntry> = {}): MarkedEntry {
    const word = `word${++serial}z`;
    const date = new Date(yesterday + serial * 1000);
    return {
      word,
      title: `On ${word}`,
      link: `${origin}/posts/${serial}`,
      guid: `urn:${serial}`,
      date,
      html: `<p>Notes about ${word}.</p>`,
      ...fields,
    };
  }

  function feed(entries = [entry(), entry()].reverse(), title = `Journal ${++serial}z`): TestFeed {
    const self: TestFeed = {
      title,
      entries,
      requests: [],
      url: serve((request, response) => {
        self.requests.push({ at: Date.now(), headers: request.headers });
        if (self.override) return self.override(request, response);
        const body = rss(self.title, self.entries, self.head);
        const etag = `"${hash("sha1", body)}"`;
        const unchanged = request.headers["if-none-match"] === etag;
        response
          .writeHead(unchanged ? 304 : 200, { etag, "content-type": "application/rss+xml" })
          .end(unchanged ? "" : body);
      }),
      add(fields) {
        const added = entry(fields);
        self.entries.unshift(added);
        return added;
      },
      async checked() {
        const enough = self.requests.length + 2;
        await until(`two checks of ${self.url}`, () => self.requests.length >= enough);
      },
    };
    return self;
  }

  function close(): void {
    server.close();
    server.closeAllConnections();
  }

  return { origin, serve, entry, feed, close };
}

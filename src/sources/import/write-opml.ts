import { escapeMarkup, printable } from "../../text/characters.ts";
import { compareNaturally } from "../../text/compare.ts";
import { FOLDER_SEPARATOR } from "../../text/folder-name.ts";
import { redactUrl } from "../../text/url/secrets.ts";

interface ExportedFeed {
  url: string;
  title: string | null;
  site: string | null;
  folders?: string[];
}

interface Tree {
  folders: Map<string, Tree>;
  feeds: ExportedFeed[];
}

/** A feed is listed in each of its folders. */
export function writeOpml(title: string, feeds: ExportedFeed[]): string {
  const root: Tree = { folders: new Map(), feeds: [] };
  for (const feed of feeds) {
    if (!feed.folders?.length) root.feeds.push(feed);
    for (const path of feed.folders ?? []) path.split(FOLDER_SEPARATOR).reduce(subfolder, root).feeds.push(feed);
  }
  return `<?xml version="1.0" encoding="UTF-8"?>
<opml version="2.0">
  <head>
    <title>${value(title)}</title>
  </head>
  <body>
${outlines(root, "    ")}  </body>
</opml>
`;
}

function subfolder({ folders }: Tree, name: string): Tree {
  const folder = folders.get(name) ?? { folders: new Map(), feeds: [] };
  folders.set(name, folder);
  return folder;
}

function outlines(tree: Tree, indent: string): string {
  const folders = [...tree.folders]
    .sort(([a], [b]) => compareNaturally(a, b))
    .map(([name, folder]) => {
      const text = value(name);
      return `${indent}<outline text="${text}" title="${text}">\n${outlines(folder, `${indent}  `)}${indent}</outline>\n`;
    });
  const feeds = tree.feeds.map((feed) => {
    const name = value(feed.title ?? redactUrl(feed.url));
    const site = feed.site ? ` htmlUrl="${value(feed.site)}"` : "";
    return `${indent}<outline type="rss" text="${name}" title="${name}" xmlUrl="${value(feed.url)}"${site}/>\n`;
  });
  return [...folders, ...feeds].join("");
}

function value(text: string): string {
  // `readOutlines` would take a typographic quote before `name=` for the end of the attribute.
  return escapeMarkup(printable(text)).replace(/”(?=\s*[\w:-]+\s*=)/g, "&#8221;");
}

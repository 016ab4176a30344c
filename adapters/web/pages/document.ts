import { html } from "hono/html";
import { truncate } from "../../../src/text/truncate.ts";
import type { Site } from "../site.ts";
import type { Html } from "./fragments.ts";

function assetPath({ base, assets }: Site, name: string): string {
  return `${base}/assets/${assets.version}/${name}`;
}

export function htmlDocument(site: Site, title: string, body: Html, head?: Html): Html {
  const styles = [...site.assets.files.keys()].filter((name) => name.endsWith(".css"));
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>${truncate(title, 120)} · Feedkeep</title>
<link rel="icon" href="${assetPath(site, "icon.svg")}">
${styles.map((name) => html`<link rel="stylesheet" href="${assetPath(site, name)}">`)}
<script type="module" src="${assetPath(site, "main.js")}"></script>
${head}
</head>
<body>${body}</body>
</html>`;
}

export function brand(site: Site): Html {
  const logo = html`<img src="${assetPath(site, "icon.svg")}" alt="" width="24" height="24">`;
  return html`<a class="brand" href="${site.base}/">${logo}Feedkeep</a>`;
}

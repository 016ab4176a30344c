import { Readability } from "@mozilla/readability";
import { Parser } from "htmlparser2";
import { parseHTML } from "linkedom";
import { depthGuard } from "../prose/nesting.ts";
import { sanitiseArticle } from "../prose/sanitise.ts";
import { oneLine, printable } from "../text/characters.ts";
import { decodeText } from "../text/decode.ts";
import { truncate } from "../text/truncate.ts";
import { resolveLink } from "../text/url/links.ts";
import { serveTask } from "../threads/task.ts";
import { MAX_KEPT_HTML } from "./article.ts";
import type { Download, Page } from "./extract.ts";

function toShortLine(text: string | null | undefined, max: number): string | null {
  return truncate(oneLine(text ?? ""), max) || null;
}

async function readPage({ url, bytes, contentType }: Download): Promise<Page> {
  const text = printable(decodeText(bytes, contentType));
  const { enter, leave } = depthGuard();
  new Parser({ onopentagname: enter, onclosetag: leave }).end(text);
  // Browsers supply a missing <html> or <body>; linkedom does not.
  const isWholeDocument = /<body[\s>]/i.test(text) && /<html[\s>]/i.test(text);
  const { document } = parseHTML(
    isWholeDocument
      ? text
      : `<html><body>${text.replace(/<!doctype[^>]*>|<\/?(?:html|body)\b[^>]*>/gi, "")}</body></html>`,
  );
  const attribute = (selector: string, name: string): string | null | undefined =>
    document.querySelector(selector)?.getAttribute(name);
  const base = resolveLink(attribute("base[href]", "href"), url) ?? url;
  const image = resolveLink(attribute('meta[property="og:image"]', "content"), base);
  const title = document.querySelector("title")?.textContent;
  const article = new Readability(document, { keepClasses: true }).parse();
  return {
    title: toShortLine(article?.title || title, 300),
    author: toShortLine(article?.byline, 100),
    summary: toShortLine(article?.excerpt, 280),
    image,
    html: (await sanitiseArticle(article?.content ?? "", base)).slice(0, MAX_KEPT_HTML),
  };
}

serveTask(readPage);

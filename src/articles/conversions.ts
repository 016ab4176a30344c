// The work on an article's HTML whose cost grows with its length. It runs on the event loop or in convert-worker.ts.

import { blocksOf } from "../prose/blocks.ts";
import { paginate } from "../prose/paginate.ts";
import { plainBlock } from "../prose/plain-block.ts";
import type { Article } from "./article.ts";
import { mergeWithPage } from "./merge-page.ts";
import { type ArticleText, readableHtml } from "./readable.ts";
import { adaptArticleHtml } from "./reader-html.ts";
import { redactSecrets } from "./redact.ts";

/** Each gives a list of strings, which is cheap to copy between threads and easy to measure for the cache. */
export type Conversion =
  /** Gives the HTML. */
  | { to: "web"; titleLevel: number }
  /** Gives the JSON of each page's blocks. */
  | { to: "chat"; pageLength: number }
  /** Gives the HTML and the plain text. */
  | { to: "mail" }
  /** Gives the HTML, or nothing when the page adds nothing. */
  | { to: "merged"; pageHtml: string }
  /** Gives the JSON of the article. `rest` is all of it but its `ArticleText`. */
  | { to: "redacted"; rest: Omit<Article, keyof ArticleText> };

export interface ConversionTask {
  text: ArticleText;
  conversion: Conversion;
}

export async function runConversion({ text, conversion }: ConversionTask): Promise<string[]> {
  switch (conversion.to) {
    case "web":
      return [adaptArticleHtml(await readableHtml(text), conversion.titleLevel)];
    case "chat":
      return paginate(blocksOf(await readableHtml(text)), conversion.pageLength).map((page) => JSON.stringify(page));
    case "mail": {
      const html = await readableHtml(text);
      return [html, blocksOf(html).map(plainBlock).join("\n\n")];
    }
    case "merged": {
      const html = await mergeWithPage(text, conversion.pageHtml);
      return html === null ? [] : [html];
    }
    case "redacted":
      return [JSON.stringify(redactSecrets({ ...conversion.rest, ...text }))];
  }
}

import { type Prose, type Span, type Style, spansOf } from "../chat/message.ts";
import { printable } from "../text/characters.ts";
import { truncate } from "../text/truncate.ts";
import type { Attributes } from "../text/walk-html.ts";

type Format = Style | "code";

const STYLES: Record<string, Format> = {
  code: "code",
  kbd: "code",
  samp: "code",
  s: "strike",
  del: "strike",
  b: "strong",
  strong: "strong",
  th: "strong",
  i: "emphasis",
  em: "emphasis",
  cite: "emphasis",
};

/** A longer URL would take up much of a page, so only the link's text is shown. */
const MAX_LINK = 600;

interface Run {
  text: string;
  style: Format | undefined;
  url: string | null;
}

/** Gathers the inline content of one paragraph. A span has one style: a link counts most, then code. */
export class SpanBuilder {
  #runs: Run[] = [];
  #depths: Record<Format, number> = { code: 0, strike: 0, strong: 0, emphasis: 0 };
  #url: string | null = null;
  /** Space that is written only if more text follows. */
  #gap = "";

  open(name: string, attributes: Attributes): void {
    const style = STYLES[name];
    if (style) this.#depths[style]++;
    if (name === "a") this.#url = linkable(attributes.href);
    else if (name === "br") this.#gap = this.#gap.includes("\n") ? "\n\n" : "\n";
    else if (name === "tr") this.#gap = "\n";
    else if ((name === "td" || name === "th") && !this.#gap.includes("\n")) this.#gap = " | ";
    else if (name === "img") this.#image(attributes);
  }

  close(name: string): void {
    const style = STYLES[name];
    if (style && this.#depths[style] > 0) this.#depths[style]--;
    if (name === "a") this.#url = null;
  }

  write(raw: string, url = this.#url): void {
    const spaced = printable(raw).replace(/\s+/g, " ");
    const text = spaced.trim();
    if (spaced.startsWith(" ")) this.#gap ||= " ";
    if (!text) return;
    const style = (["code", "strike", "strong", "emphasis"] as const).find((one) => this.#depths[one] > 0);
    const last = this.#runs.at(-1);
    if (last && last.url === url && (url || last.style === style) && this.#gap.length <= 1 && this.#gap !== "\n") {
      last.text += this.#gap + text;
    } else {
      if (last && this.#gap) this.#runs.push({ text: this.#gap, style: undefined, url: null });
      this.#runs.push({ text, style, url });
    }
    this.#gap = spaced.endsWith(" ") ? " " : "";
  }

  /** Ends the paragraph. */
  take(): Span[] {
    const spans: Span[] = [];
    for (const { text, style, url } of this.#runs.splice(0)) {
      const last = spans.at(-1);
      if (url) spans.push({ kind: "link", text, url });
      else if (style) spans.push({ kind: style, text });
      else if (typeof last === "string") spans[spans.length - 1] = last + text;
      else spans.push(text);
    }
    return spans;
  }

  #image({ src, alt = "" }: Attributes): void {
    if (isEmoji(alt)) this.write(alt);
    else this.write(` 🖼 ${truncate(alt.trim(), 200) || "Image"} `, this.#url ?? linkable(src));
  }
}

/** Blogs turn emoji into small images, with the emoji as their alt text. */
export function isEmoji(alt: string): boolean {
  return /^\p{Extended_Pictographic}\P{L}*$/u.test(alt);
}

export function linkable(url = ""): string | null {
  return /^https?:/.test(url) && url.length <= MAX_LINK ? url : null;
}

export function textOfSpans(spans: readonly Span[], withLinks = false): string {
  return spans
    .map((span) => {
      if (typeof span === "string") return span;
      if (span.kind === "link" && withLinks && span.text !== span.url) return `${span.text} <${span.url}>`;
      return "text" in span ? span.text : "";
    })
    .join("");
}

/** The words alone, a line for each paragraph or list item. */
export function textOfBlocks(blocks: readonly Prose[]): string {
  return blocks
    .flatMap((block) => (block.kind === "list" ? block.items : "text" in block ? [block.text] : []))
    .map((text) => textOfSpans(spansOf(text)))
    .join("\n");
}

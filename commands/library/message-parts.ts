import type { ArticleMeta } from "../../src/articles/article.ts";
import type { Block, Control, Span } from "../../src/chat/message.ts";
import { MAX_URL, renderedLength } from "../../src/chat/size.ts";
import { titleOf } from "../../src/text/title.ts";
import { truncate } from "../../src/text/truncate.ts";
import { Refusal } from "../command.ts";

/** The title, as a link to the original if the link's rendered length is at most `maxLength`. */
export function titleSpan(meta: ArticleMeta, maxLength = 1000): Span {
  const text = truncate(titleOf(meta), 110);
  const link: Span | null = meta.link ? { kind: "link", text, url: meta.link, strong: true } : null;
  return link && renderedLength([link]) <= maxLength ? link : { kind: "strong", text };
}

/** As many tags as fit into `maxLength`, and the number of the rest. */
export function tagSpans(tags: readonly string[], maxLength = 1500): Span[] {
  const spans: Span[] = [];
  for (const [i, text] of tags.entries()) {
    const next: Span[] = [...(i > 0 ? [", "] : []), { kind: "code", text }];
    if (i > 0 && renderedLength([...spans, ...next]) > maxLength) return [...spans, ` +${tags.length - i}`];
    spans.push(...next);
  }
  return spans;
}

export function originalButton({ link }: ArticleMeta): Control | null {
  return link && link.length <= MAX_URL ? { kind: "link", url: link, label: "Show original" } : null;
}

/** A row of those controls that apply, or no row. */
export function row(...candidates: (Control | null | false)[]): Block[] {
  const controls = candidates.filter((control) => control !== null && control !== false);
  return controls.length > 0 ? [{ kind: "controls", controls }] : [];
}

export function rateLimitRefusal(cause: string, until: number): Refusal {
  return new Refusal([`${cause} Try again `, { kind: "time", at: until, style: "relative" }, "."]);
}

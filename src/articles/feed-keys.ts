// The members of a channel read a private feed's entries as its posts show them: without the keys in the feed's URLs.

import type { Account, ChannelRef } from "../chat/refs.ts";
import type { Redactor } from "../feeds/redactor.ts";
import type { Article, ArticleMeta } from "./article.ts";

/** Whether the keys are the viewer's own: they made the follow, or its channel is in no server and so theirs alone. */
export function ownsKeys(
  accounts: readonly Account[],
  { channel, madeBy }: { channel: ChannelRef; madeBy: string | null },
): boolean {
  return !channel.server || accounts.some(({ platform, id }) => platform === channel.platform && id === madeBy);
}

export function metaWithoutKeys<Meta extends Omit<ArticleMeta, "entryId">>(meta: Meta, redactor: Redactor): Meta {
  const text = (value: string | null): string | null => value && redactor.text(value);
  const file = (url: string | null): string | null => (url && !redactor.needsKey(url) ? url : null);
  return {
    ...meta,
    source: redactor.text(meta.source),
    title: text(meta.title),
    summary: text(meta.summary),
    author: text(meta.author),
    link: redactor.link(meta.link),
    image: file(meta.image),
    audioUrl: file(meta.audioUrl),
    videoUrl: file(meta.videoUrl),
  };
}

export function articleWithoutKeys(article: Article, redactor: Redactor): Article {
  const { html, base } = article;
  return { ...metaWithoutKeys(article, redactor), html: redactor.html(html), base: redactor.link(base) };
}

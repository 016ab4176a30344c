import type { Mention, Span } from "../../chat/message.ts";
import type { Post } from "../load.ts";

/** Whom a message with these posts pings, each once. */
export function pingsOf(posts: readonly Post[]): Mention[] {
  const mentions = posts.flatMap(({ ping, options }) => (ping && options.mentions) || []);
  return [...new Map(mentions.map((mention) => [mention.id, mention])).values()];
}

export function mentionSpans(mentions: readonly Mention[]): Span[] {
  return mentions.flatMap((mention): Span[] => [" ", { kind: "mention", mention }]).slice(1);
}

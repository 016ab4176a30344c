import type { MessageMetadata, WebClient } from "@slack/web-api";
import type { Outgoing, UnconfirmedSend } from "../../../src/chat/platform.ts";
import { toSendFailure } from "../failures.ts";

/** The `event_type` in every post's message metadata. Slack silently drops metadata whose type has a dot. */
const POST_EVENT = "feedkeep_post";

/** How far our clock may be ahead of Slack's. */
const CLOCK_SKEW_MS = 3_600_000;

export function metadataOf({ key }: Outgoing): MessageMetadata {
  return { event_type: POST_EVENT, event_payload: { key } };
}

/** Searches the channel's history for an unconfirmed send, and returns its `ts` or null. */
export type Search = (client: WebClient, channel: string, unconfirmed: UnconfirmedSend) => Promise<string | null>;

export function createSearch(): Search {
  /**
   * Where a rate-limited search resumes, by channel. Slack may allow one page a minute, so starting over would never
   * end.
   */
  const cursors = new Map<string, { query: string; cursor: string; ts: string | null }>();

  return async (client, channel, { outgoing: { key }, since, after }) => {
    const earliest = Math.max(0, (since - CLOCK_SKEW_MS) / 1000);
    const oldest = after && Number(after) > earliest ? after : earliest.toFixed(6);
    const query = `${key}/${oldest}`;
    const earlier = cursors.get(channel);
    cursors.delete(channel);
    let { cursor, ts } = earlier?.query === query ? earlier : { cursor: undefined, ts: null };
    try {
      do {
        const page = await client.conversations.history({
          channel,
          oldest,
          cursor,
          limit: 200,
          include_all_metadata: true,
        });
        // The newest comes first, and of two copies the earlier is wanted.
        const found = page.messages?.findLast(({ metadata }) => {
          const payload: { key?: string } | undefined = metadata?.event_payload;
          return metadata?.event_type === POST_EVENT && payload?.key === key;
        });
        ts = found?.ts ?? ts;
        cursor = page.response_metadata?.next_cursor;
      } while (cursor);
      return ts;
    } catch (error) {
      if (cursor && toSendFailure(error).kind === "retry") cursors.set(channel, { query, cursor, ts });
      throw error;
    }
  };
}

import type { Core } from "../../../src/core.ts";
import type { JobType } from "../../../src/jobs/jobs.ts";
import { deleteHeldReaction, settledReactions } from "../../../src/posts/sent/held-reactions.ts";
import { postsOfMessage } from "../../../src/posts/sent/messages.ts";
import { reactToPosts } from "./reactions.ts";

/** Acts on the reactions that were held while a send was unconfirmed. */
export function heldReactionJob(core: Core): JobType {
  const { store } = core;
  return {
    name: "held-reactions",
    concurrency: 1,
    due: async () => ((await settledReactions(store.db)).length > 0 ? ["all"] : []),
    async run(_, signal) {
      for (const { id, reaction } of await settledReactions(store.db)) {
        if (signal.aborted) return;
        const posts = await postsOfMessage(store.db, reaction.channel, reaction.messageId);
        await reactToPosts(reaction, posts, core, { wasHeld: true });
        await store.write((db) => deleteHeldReaction(db, id));
      }
    },
  };
}

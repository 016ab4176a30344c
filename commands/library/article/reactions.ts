import type { PlatformEvent } from "../../../src/chat/bot.ts";
import { type Message, say } from "../../../src/chat/message.ts";
import type { Account } from "../../../src/chat/refs.ts";
import { PLATFORM_TRAITS } from "../../../src/chat/traits.ts";
import type { Core } from "../../../src/core.ts";
import { readPost } from "../../../src/library/posted-article.ts";
import { LibraryFullError } from "../../../src/library/quota.ts";
import { applyReaction, consumeHintLimit } from "../../../src/library/reactions.ts";
import { listControls } from "../../../src/posts/render/controls.ts";
import {
  dropHeldReaction,
  holdReaction,
  type Reaction,
  unconfirmedChannels,
} from "../../../src/posts/sent/held-reactions.ts";
import { type PostedEntry, postsOfMessage } from "../../../src/posts/sent/messages.ts";
import type { Db } from "../../../src/store/tables.ts";
import { titleOf } from "../../../src/text/title.ts";

export async function observeReaction(event: PlatformEvent, core: Core): Promise<void> {
  if (event.kind !== "reaction") return;
  const { store } = core;
  // Asked first, so that a send which is confirmed between these two queries is seen by one of them.
  const channelIds = await unconfirmedChannels(store.db, event);
  const posts = await postsOfMessage(store.db, event.channel, event.messageId);
  if (posts.length > 0 || channelIds.length === 0) return reactToPosts(event, posts, core);
  if (event.added) return store.write((db) => holdReaction(db, channelIds, event));
  if (await store.write((db) => dropHeldReaction(db, event))) return;
  // `heldReactionJob` may have made the save a moment ago.
  await reactToPosts(event, await postsOfMessage(store.db, event.channel, event.messageId), core);
}

export async function reactToPosts(
  event: Reaction,
  posts: PostedEntry[],
  core: Core,
  { wasHeld = false } = {},
): Promise<void> {
  const { store } = core;
  const { added } = event;
  const [first] = posts;
  if (!first) return;
  if (posts.length > 1) return added ? offerList(event, posts, core) : undefined;

  try {
    await applyReaction(core, event, first.postId, Date.now(), { wasHeld });
  } catch (error) {
    if (!(error instanceof LibraryFullError)) throw error;
    if (!(await consumeHintLimit(store, event, Date.now()))) return;
    await core.platforms
      .get(event.account.platform)
      ?.sender.sendPrivate(event.account, say(error.message), event.channel);
  }
}

async function offerList(reaction: Reaction, posts: PostedEntry[], { store, platforms }: Core): Promise<void> {
  const { account, channel } = reaction;
  if (!(await consumeHintLimit(store, reaction, Date.now()))) return;

  const hint = say([
    "The message that you reacted to in ",
    channel.server ? { kind: "channel", id: channel.id } : "our chat",
    " lists several entries, so nothing is saved yet. Choose one in its menu, “Save an entry…”.",
  ]);
  // Without ephemeral messages the answer is a DM, where `openPost` refuses a server's posts, so a menu would not work.
  const message = PLATFORM_TRAITS[account.platform].ephemeralMessages
    ? await entryMenu(store.db, account, posts)
    : hint;
  await platforms.get(account.platform)?.sender.sendPrivate(account, message, channel);
}

export async function entryMenu(db: Db, account: Account, posts: readonly PostedEntry[]): Promise<Message> {
  const choices: { id: number; title: string }[] = [];
  for (const { postId } of posts.slice(0, 25)) {
    const post = await readPost(db, account, postId);
    if (post) choices.push({ id: postId, title: titleOf(post.article) });
  }
  return { blocks: [...say("That message lists several entries. Which shall I save?").blocks, listControls(choices)] };
}

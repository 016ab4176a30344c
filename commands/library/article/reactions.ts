import { articleOfEntry, titleOf } from "../../../src/articles/article.ts";
import type { PlatformEvent } from "../../../src/chat/bot.ts";
import { type Message, say } from "../../../src/chat/message.ts";
import type { Core } from "../../../src/core.ts";
import { addReaction, removeReaction } from "../../../src/library/reactions.ts";
import { ensurePerson, findPerson, openLibrary } from "../../../src/people/people.ts";
import { type PostedEntry, postsOfMessage, waitForConfirmation } from "../../../src/posts/messages.ts";
import { listControls } from "../../../src/posts/render/controls.ts";
import type { Db } from "../../../src/store/tables.ts";
import { consumeRateLimit } from "../../../src/store/waits.ts";
import { hashOf } from "../../../src/text/hash.ts";
import { MINUTE } from "../../../src/time.ts";
import { readPost } from "./target.ts";

type Reaction = Extract<PlatformEvent, { kind: "reaction" }>;

export async function observeReaction(event: PlatformEvent, core: Core): Promise<void> {
  if (event.kind !== "reaction") return;
  const { store } = core;
  const { account, emoji, added } = event;
  let posts = await postsOfMessage(store.db, event.channel, event.messageId);
  if (posts.length === 0 && added) {
    await waitForConfirmation(store.db, event.channel);
    posts = await postsOfMessage(store.db, event.channel, event.messageId);
  }
  const [first] = posts;
  if (!first) return;
  if (posts.length > 1) return added ? offerList(event, posts, core) : undefined;

  const mark = `${first.postId}:${account.id}:${emoji}`;
  // Adding and taking back reach the database by the same steps, so that they stay in order.
  await store.write(async (db) => {
    if (!added) return removeReaction(await openLibrary(db, store.engine, await findPerson(db, account)), mark);
    const post = await readPost(db, first.postId);
    if (!post) return;
    const library = await openLibrary(db, store.engine, await ensurePerson(db, account, Date.now()));
    await addReaction(library, post.article, mark, Date.now());
  });
}

async function offerList({ account, channel, messageId }: Reaction, posts: PostedEntry[], core: Core): Promise<void> {
  const { store, platforms } = core;
  const key = `hint:${hashOf(`${account.id}:${channel.id}:${messageId}`)}`;
  if (!(await store.write((db) => consumeRateLimit(db, key, 1, MINUTE, Date.now()))).granted) return;

  const hint = say([
    "The message that you reacted to in ",
    channel.server ? { kind: "channel", id: channel.id } : "our chat",
    " lists several entries, so nothing is saved yet. Choose one in its menu, “Save an entry…”.",
  ]);
  // Discord can say this only in a DM, from where a server's posts are out of reach.
  const message = account.platform === "discord" ? hint : await entryMenu(store.db, posts);
  await platforms.get(account.platform)?.sender.sendPrivate(account, message, channel);
}

export async function entryMenu(db: Db, posts: readonly PostedEntry[]): Promise<Message> {
  const choices: { id: number; title: string }[] = [];
  for (const { postId, entryId } of posts.slice(0, 25)) {
    const article = await articleOfEntry(db, entryId);
    if (article) choices.push({ id: postId, title: titleOf(article) });
  }
  return { blocks: [...say("That message lists several entries. Which shall I save?").blocks, listControls(choices)] };
}

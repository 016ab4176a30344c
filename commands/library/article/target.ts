import { type Article, articleOfEntry } from "../../../src/articles/article.ts";
import { refOf } from "../../../src/channels/channels.ts";
import type { Caller } from "../../../src/chat/bot.ts";
import { rowId } from "../../../src/chat/control-id.ts";
import { sameChannel } from "../../../src/chat/refs.ts";
import { findSaveOf, getSave, type Save, withText } from "../../../src/library/saves.ts";
import { findPerson } from "../../../src/people/people.ts";
import type { Db } from "../../../src/store/tables.ts";
import { Refusal } from "../../command.ts";

/** The same words whether it is gone or out of bounds, so that a forged id learns nothing. */
const NO_POST = "I can't find that post here. It may be too old, or belong to a channel that you can't see.";
export const NO_SAVE = "That save is not in your library. It may have been removed.";

/** What a button acts upon: a post, named by its id, or a save, named by `s` and its id. */
export interface ButtonTarget {
  ref: string;
  personId: number;
  article: Article;
  /** The caller's copy, if they have one. */
  save: Save | null;
}

export function saveRef(saveId: number): string {
  return `s${saveId}`;
}

export async function findTarget(db: Db, caller: Caller, ref = ""): Promise<ButtonTarget> {
  const personId = await findPerson(db, caller.account);
  if (ref.startsWith("s")) {
    const save = await getSave(db, personId, rowId(ref.slice(1)));
    if (!save) throw new Refusal(NO_SAVE);
    return { ref: saveRef(save.id), personId, article: await withText(db, save), save };
  }
  const post = await readPost(db, rowId(ref));
  if (!post || !(await mayReach(caller, post))) throw new Refusal(NO_POST);
  const { article } = post;
  return { ref: String(rowId(ref)), personId, article, save: await findSaveOf(db, personId, article) };
}

interface Post {
  channel: Caller["channel"];
  messageId: string | null;
  article: Article;
}

export async function readPost(db: Db, postId: number): Promise<Post | null> {
  const row = await db
    .selectFrom("posts")
    .innerJoin("channels", "channels.id", "posts.channelId")
    .select(["entryId", "followId", "messageId", "platform", "server", "ref"])
    .where("posts.id", "=", postId)
    .executeTakeFirst();
  const article = row?.entryId && (await articleOfEntry(db, row.entryId, row.followId));
  return article ? { channel: refOf(row), messageId: row.messageId, article } : null;
}

async function mayReach({ channel: here, directory }: Caller, { channel, messageId }: Post): Promise<boolean> {
  if (sameChannel(here, channel)) return true;
  if (!channel.server || channel.server !== here.server || channel.platform !== here.platform) return false;
  // A forum's post is a thread with the id of its first message.
  return here.id === messageId || (await directory.rights(channel)).view;
}

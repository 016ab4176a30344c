// People can see a message, and react to it, before its id is recorded. While a channel has an unconfirmed send,
// reactions on its unknown messages are held in `heldReactions`, until the message is recorded or the doubt has ended.
import { type DeleteQueryBuilder, type DeleteResult, sql } from "kysely";
import { refOf } from "../../channels/channels.ts";
import type { PlatformEvent } from "../../chat/bot.ts";
import type { Account } from "../../chat/refs.ts";
import type { Db, Tables } from "../../store/tables.ts";

export type Reaction = Extract<PlatformEvent, { kind: "reaction" }>;

/** Whether the channel may show a message of the bot's whose id is not recorded: a send, or a second copy. */
const HAS_UNCONFIRMED = sql<boolean>`(
  exists (select 1 from posts where "channelId" = channels.id and "dueAt" is not null and state = 'sending')
  or channels.id in (select (select "channelId" from posts where posts.id = spares."postId") from spares))`;

const IS_RECORDED = sql<boolean>`exists (select 1 from posts
  where posts."channelId" = channels.id and posts."messageId" = "heldReactions"."messageId")`;

/** The ids of the channels whose unconfirmed send the reaction may be on. */
export async function unconfirmedChannels(db: Db, { channel, messageId }: Reaction): Promise<number[]> {
  const rows = await db
    .selectFrom("channels")
    .select("id")
    .where((is) => is.and({ platform: channel.platform, server: channel.server }))
    // A reaction on a forum post names the post's thread, which has the message's id, and not the forum.
    .$if(channel.id !== messageId, (query) => query.where("ref", "=", channel.id))
    .where(HAS_UNCONFIRMED)
    .execute();
  return rows.map(({ id }) => id);
}

export async function holdReaction(
  db: Db,
  channelIds: number[],
  { account, messageId, emoji }: Reaction,
): Promise<void> {
  const reaction = { messageId, emoji, accountServer: account.server, accountRef: account.id };
  await db
    .insertInto("heldReactions")
    .values(channelIds.map((channelId) => ({ ...reaction, channelId })))
    .execute();
}

/** Returns whether the reaction was held. */
export async function dropHeldReaction(db: Db, { account, messageId, emoji }: Reaction): Promise<boolean> {
  const held = deleteOfAccount(db, account).where((is) => is.and({ messageId, emoji }));
  return (await held.executeTakeFirst()).numDeletedRows > 0n;
}

export async function forgetHeldReactions(db: Db, account: Account): Promise<void> {
  await deleteOfAccount(db, account).execute();
}

function deleteOfAccount(db: Db, { server, id }: Account): DeleteQueryBuilder<Tables, "heldReactions", DeleteResult> {
  return db.deleteFrom("heldReactions").where((is) => is.and({ accountServer: server, accountRef: id }));
}

/** Lets the reactions on a second copy count for the message that stays. */
export async function moveHeldReactions(db: Db, channelId: number, copyId: string, keptId: string): Promise<void> {
  const onCopy = db.updateTable("heldReactions").where((is) => is.and({ channelId, messageId: copyId }));
  await onCopy.set({ messageId: keptId }).execute();
}

/** The held reactions whose message is now recorded, or never will be. */
export async function settledReactions(db: Db): Promise<{ id: number; reaction: Reaction }[]> {
  const rows = await db
    .selectFrom("heldReactions")
    .crossJoin("channels")
    .whereRef("channels.id", "=", "heldReactions.channelId")
    .select(["heldReactions.id", "messageId", "emoji", "accountServer", "accountRef", "platform", "server", "ref"])
    .where(sql<boolean>`(${IS_RECORDED} or not ${HAS_UNCONFIRMED})`)
    .orderBy("heldReactions.id")
    .limit(100)
    .execute();
  return rows.map(({ id, messageId, emoji, accountServer, accountRef, ...channel }) => {
    const account = { platform: channel.platform, server: accountServer, id: accountRef };
    return { id, reaction: { kind: "reaction", account, channel: refOf(channel), messageId, emoji, added: true } };
  });
}

export async function deleteHeldReaction(db: Db, id: number): Promise<void> {
  await db.deleteFrom("heldReactions").where("id", "=", id).execute();
}

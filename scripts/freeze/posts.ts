// The scenes that test/releases/full/posts.ts goes on with.
import { noteDuplicate } from "../../src/posts/sent/duplicate-messages.ts";
import { until } from "../../test/until.ts";
import { Actor, type Scene, untilRow } from "./actor.ts";

const queued: Scene = async (stage) => {
  const actor = new Actor(stage, "queued");
  const { seat } = actor;
  const [feed, ended] = [await actor.follow(), await actor.follow({}, actor.feed("Ended", ["Last words"]))];
  actor.failSends("rate-limit");
  await actor.publish(feed, "Due at once");
  await actor.onPanel("Post the latest");
  const form = await seat.click(await seat.click(await actor.posted("First"), "More"), "Share");
  await seat.submit(form, { channel: seat.channel.id, note: "Worth a look" });
  await seat.command("follow", { url: actor.feed("Sampled", ["Sample entry"]).url });
  ended.override = (_, response) => response.writeHead(410).end();
  await actor.untilPost("kind = 'notice'");
};

const failed: Scene = async (stage) => {
  const actor = new Actor(stage, "failed");
  const feed = await actor.follow();
  actor.failSends("refuse");
  await actor.publish(feed, "Refused");
  await actor.untilPost("state = 'failed'");
};

/** The platform has the message, but its answer was an error. The bot has yet to find it. */
function landed(name: string, options: Record<string, string>, { react = false } = {}): Scene {
  return async (stage) => {
    const actor = new Actor(stage, name);
    const feed = await actor.follow(options);
    const panel = await actor.seat.command("following", { feed: feed.url });
    return async () => {
      actor.failSends("stored-500");
      actor.add(feed, "Landed", { link: `${stage.articles.origin}/Landed` });
      await actor.seat.click(panel, "Check now");
      const post = await actor.posted("Landed");
      if (!react) return;
      await actor.seat.react(post);
      await untilRow(stage.world, `select id from "heldReactions" where "accountRef" = '${actor.seat.account.id}'`);
    };
  };
}

const lostCard: Scene = async (stage) => {
  const actor = new Actor(stage, "lost card");
  const role = stage.world[stage.platform].addRole("listeners");
  actor.notes.role = role.id;
  const feed = await actor.follow({ mention: role.typed, text: "Hot: {title}" });
  const { origin } = stage.articles;
  const extra = `<author>Ann</author><category>Locks</category><enclosure url="${origin}/talk.mp3" type="audio/mpeg"/>`;
  const html = `<img src="${origin}/cover.png"><p>About locks.</p>`;
  return () => actor.loseSend(() => actor.add(feed, "Never arrived", { extra, html }));
};

const lostList: Scene = async (stage) => {
  const actor = new Actor(stage, "lost list");
  const feed = await actor.follow({ digest: "daily" });
  await actor.publish(feed, "Listed one", "Listed two");
  return () => actor.loseSend(() => actor.seat.command("follow", { url: feed.url, digest: "off" }));
};

const chores: Scene = async (stage) => {
  const { world, platform } = stage;
  const actor = new Actor(stage, "chores", { announcement: true });
  const feed = await actor.follow({ thread: "yes", ...(platform === "discord" && { publish: "yes" }) });
  world[platform].failChanges(actor.seat.channel);
  const entry = actor.add(feed, "Locks and lathces explained");
  const { id } = await actor.untilPost("kind = 'auto' and state = 'sent'");
  entry.title = "Locks and latches explained";
  await untilRow(world, `select kind from chores where kind = 'edit' and "postId" = ${id}`);
};

/** Only a process that wakes after another has taken its post over sends a second copy, so its steps are made here. */
function secondCopy(name: string, answered: boolean): Scene {
  return async (stage) => {
    const { world, platform } = stage;
    const actor = new Actor(stage, name);
    const { channel } = actor.seat;
    const feed = await actor.follow();
    const after = (await actor.posted("First")).id;
    const since = Date.now();
    world[platform].failChanges(channel);
    world[platform].failSends(channel, "500");
    actor.add(feed, "Sent twice");
    const { id, outgoing } = await actor.untilPost("kind = 'auto' and state = 'sending'");
    await actor.untilPost("kind = 'auto' and state = 'sent'");

    const { store, platforms } = world.bot.core;
    const unconfirmed = { outgoing: JSON.parse(outgoing), since, after };
    if (platform === "discord") world.discord.forgetNonces(channel);
    await platforms.get(platform)?.sender.send(channel, unconfirmed.outgoing);
    const copy = await until("the second copy", () => actor.seat.posts()[2]);
    await store.write((db) =>
      noteDuplicate(db, {
        postId: Number(id),
        messageId: answered ? copy.id : null,
        send: unconfirmed,
        isList: false,
        dueAt: 0,
      }),
    );
  };
}

export const postScenes = [
  queued,
  failed,
  landed("landed card", {}),
  landed("landed card without buttons", { buttons: "no" }),
  landed("landed link", { style: "link", buttons: "no" }),
  landed("landed and reacted", {}, { react: true }),
  lostCard,
  lostList,
  chores,
  secondCopy("known copy", true),
  secondCopy("unknown copy", false),
];

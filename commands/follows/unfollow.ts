import type { Caller, Reply } from "../../src/chat/bot.ts";
import { controlId, rowId } from "../../src/chat/control-id.ts";
import type { Choice, Span } from "../../src/chat/message.ts";
import type { Core } from "../../src/core.ts";
import { cut } from "../../src/cut.ts";
import { queuePost, wakeChannels } from "../../src/delivery/posts.ts";
import { showAddress } from "../../src/feeds/address.ts";
import { type Follow, inChannel, listFollows, removeFollow } from "../../src/follows/follows.ts";
import { type Action, answer, type Command, Refusal } from "../command.ts";
import { requireManage } from "../permission.ts";
import { matchFollows } from "./match.ts";

export const unfollow: Command = {
  name: "unfollow",
  description: "Stop posting a feed in this channel",
  permission: "manage",
  example: "example.com",
  options: [{ name: "feed", kind: "text", suggests: true, description: "Its name or address" }],
  async run({ caller, channel, values: { feed = "" } }, core) {
    const follows = await listFollows(core.store.db, inChannel(channel));
    if (follows.length === 0) return answer("This channel follows no feeds.");
    const { exact, matches } = matchFollows(follows, feed);
    const [only, other] = matches;
    if (only && !other && feed && (exact || feed.length >= 3)) return stopFollowing(only, caller, core);
    return only
      ? picker("Which feed shall I stop posting?", matches)
      : picker("No feed here has that name or address. Is it one of these?", follows);
  },
  async suggest(_, typed, caller, { store }) {
    const { matches } = matchFollows(await listFollows(store.db, inChannel(caller.channel)), typed);
    return matches.slice(0, 25).map((follow) => ({ ...choiceOf(follow), value: `#${follow.id}` }));
  },
};

export const unfollowChosen: Action = {
  name: "unfollow",
  async run({ caller, args, choice }, core) {
    const [follow] = await listFollows(core.store.db, { id: rowId(choice ?? args[0]) });
    if (!follow) throw new Refusal("That feed is no longer followed.");
    await requireManage(caller, follow.channel);
    return stopFollowing(follow, caller, core);
  },
};

async function stopFollowing(follow: Follow, caller: Caller, { store, jobs }: Core): Promise<Reply> {
  const name: Span = { kind: "strong", text: follow.name };
  const queued = await store.write(async (db) => {
    const now = Date.now();
    if (!(await removeFollow(db, follow, now))) return [];
    const text = [`${caller.name} unfollowed `, name, "."];
    return [await queuePost(db, follow.channel, { kind: "notice", lead: [{ kind: "text", text }] }, now)];
  });
  wakeChannels(jobs, queued);
  return answer(["Unfollowed ", name, ". Whatever people saved from it stays."]);
}

function picker(question: string, follows: Follow[]): Reply {
  const choices = follows.slice(0, 25).map(choiceOf);
  const more = follows.length > 25 ? ` These are 25 of ${follows.length}; type part of a name to see others.` : "";
  return {
    kind: "message",
    message: {
      blocks: [
        { kind: "text", text: question + more },
        {
          kind: "controls",
          controls: [{ kind: "menu", id: controlId(unfollowChosen.name), placeholder: "Choose a feed…", choices }],
        },
      ],
    },
  };
}

function choiceOf({ id, name, feed }: Follow): Choice {
  return { label: cut(name, 75), value: String(id), description: cut(showAddress(feed.url), 75) };
}

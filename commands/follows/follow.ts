import type { ChannelRef } from "../../src/chat/address.ts";
import type { Caller, Reply } from "../../src/chat/bot.ts";
import { controlId } from "../../src/chat/control-id.ts";
import type { Message, Span } from "../../src/chat/message.ts";
import type { Core } from "../../src/core.ts";
import { cut } from "../../src/cut.ts";
import { queuePost, wakeChannels } from "../../src/delivery/posts.ts";
import { showAddress } from "../../src/feeds/address.ts";
import type { FeedChoice, Fetched } from "../../src/feeds/reader.ts";
import { addFollow, newestEntry } from "../../src/follows/add.ts";
import { spendFetch } from "../../src/follows/limits.ts";
import type { FollowOptions } from "../../src/follows/options.ts";
import { prepareDocument } from "../../src/polling/record.ts";
import { readMemo, writeMemo } from "../../src/store/memos.ts";
import { type Action, answer, type Command, orRefuse, Refusal } from "../command.ts";
import { requireManage } from "../permission.ts";

interface Wish {
  channel: ChannelRef;
  options: FollowOptions;
}

type Offer = Wish & { choices: FeedChoice[] };

export const follow: Command = {
  name: "follow",
  description: "Post a site's new entries in this channel",
  permission: "manage",
  example: "example.com",
  options: [
    { name: "url", kind: "text", required: true, description: "The address of a feed, or of any page that has one" },
  ],
  run: ({ caller, channel, values }, core) => followAddress(values.url ?? "", { channel, options: {} }, caller, core),
};

export const chooseFeed: Action = {
  name: "choose-feed",
  async run({ caller, args, choice }, core) {
    const offer = await readMemo<Offer>(core.store.db, caller.account, args[0], Date.now());
    const chosen = offer?.choices[Number(choice)];
    if (!offer || !chosen)
      throw new Refusal(["That choice has expired. Run ", { kind: "command", name: "follow" }, " again."]);
    await requireManage(caller, offer.channel);
    return followAddress(chosen.url, offer, caller, core);
  },
};

async function followAddress(typed: string, wish: Wish, caller: Caller, core: Core): Promise<Reply> {
  const channel = orRefuse(await caller.directory.prepare(wish.channel));
  const tooFast = await spendFetch(core.store, caller.account, core.settings.MAX_FETCHES_PER_MINUTE);
  if (tooFast) return answer(tooFast);
  const found = await core.reader.find(typed);
  if (found.kind === "failed") return answer(found.message);
  if (found.kind === "feed") return followFeed(found, { ...wish, channel }, caller, core);
  const offer: Offer = { ...wish, choices: found.choices.slice(0, 25) };
  const memo = await core.store.write((db) => writeMemo(db, caller.account, offer, Date.now()));
  return { kind: "message", message: choiceMessage(offer.choices, memo) };
}

async function followFeed(
  fetched: Fetched,
  wish: Wish,
  caller: Caller,
  { store, settings, jobs }: Core,
): Promise<Reply> {
  const document = await prepareDocument(fetched.feed);
  const result = await store.write(async (db) => {
    const now = Date.now();
    const made = await addFollow(db, { ...wish, by: caller.account, fetched, document }, settings, now);
    if (made.kind !== "added") return made;
    const { id: followId, feedId, name } = made.follow;
    const sample = await newestEntry(db, feedId);
    const text: Span[] = [
      `${caller.name} followed `,
      { kind: "strong", text: name },
      sample
        ? ". New entries will arrive here, like its latest:"
        : ". It is empty for now; new entries will arrive here.",
    ];
    const post = { ...sample, followId, lead: [{ kind: "text" as const, text }] };
    made.queued.push(await queuePost(db, wish.channel, { ...post, kind: sample ? "sample" : "notice" }, now));
    return made;
  });
  if (result.kind === "refused") return answer(result.reason);
  wakeChannels(jobs, result.queued);
  const name: Span = { kind: "strong", text: result.follow.name };
  return answer(result.kind === "added" ? ["Following ", name, "."] : [name, " is already followed here."]);
}

function choiceMessage(choices: FeedChoice[], memo: string): Message {
  const menu = choices.map(({ url, title }, index) => ({
    label: cut(title ?? showAddress(url), 75),
    value: String(index),
    description: title ? cut(showAddress(url), 75) : undefined,
  }));
  return {
    blocks: [
      { kind: "text", text: "That page offers several feeds. Which one shall I follow?" },
      {
        kind: "controls",
        controls: [
          { kind: "menu", id: controlId(chooseFeed.name, memo), placeholder: "Choose a feed…", choices: menu },
        ],
      },
    ],
  };
}

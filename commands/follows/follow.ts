import type { Caller, Reply } from "../../src/chat/bot.ts";
import { controlId } from "../../src/chat/control-id.ts";
import type { Block, Message, Span } from "../../src/chat/message.ts";
import type { ChannelRef } from "../../src/chat/refs.ts";
import type { Core } from "../../src/core.ts";
import { prepareDocument } from "../../src/feeds/entries/record.ts";
import { findFeed } from "../../src/feeds/feeds.ts";
import { addFollow } from "../../src/follows/add.ts";
import { newestPassing } from "../../src/follows/filter-preview.ts";
import { type Follow, inChannel, listFollows } from "../../src/follows/follows.ts";
import { consumeFetchLimit } from "../../src/follows/limits.ts";
import { describeSchedule } from "../../src/options/digest/schedule.ts";
import { isFiltered } from "../../src/options/filter/filter.ts";
import { type ChannelToWake, queuePost, wakeChannels } from "../../src/posts/queue.ts";
import type { FeedChoice, FetchedFeed } from "../../src/sources/fetcher.ts";
import { loadControlState, saveControlState } from "../../src/store/control-state.ts";
import type { Db } from "../../src/store/tables.ts";
import { truncate } from "../../src/text/truncate.ts";
import { cleanUrl } from "../../src/text/url/input.ts";
import { redactUrl } from "../../src/text/url/secrets.ts";
import { type Action, answer, type Command, orRefuse, Refusal } from "../command.ts";
import { requireManage } from "../permission.ts";
import { fitted, joined } from "./fit.ts";
import { changeFollow } from "./options/change.ts";
import { effectsOf } from "./options/effects.ts";
import { checkEach, phrasesOf, readChanges, type Typed } from "./options/read.ts";
import { FOLLOW_OPTIONS } from "./options/table.ts";
import { editButton } from "./panel/ids.ts";
import { changeAndTell, named } from "./tell.ts";
import { elsewhere } from "./visibility.ts";

interface Wish {
  channel: ChannelRef;
  typed: Typed;
}

type Offer = Wish & { choices: FeedChoice[] };

export const follow: Command = {
  name: "follow",
  description: "Post a site's new entries in this channel",
  permission: "manage",
  example: "example.com",
  options: [
    { name: "url", kind: "text", required: true, description: "The address of a feed, or of any page that has one" },
    { name: "channel", kind: "channel", description: "Another channel or a forum to post in" },
    ...FOLLOW_OPTIONS.map(({ name, description, suggestions }) => ({
      name,
      description,
      kind: "text" as const,
      suggests: Boolean(suggestions),
    })),
  ],
  async run({ caller, channel, values: { url = "", channel: _, ...typed } }, core) {
    const stray = /^(?:https?:\/\/|[\w-]+\.)\S+\s+(\S.*)$/s.exec(url)?.[1];
    if (stray) {
      const advice = "An option needs its name, and a space in an address is written %20.";
      throw new Refusal(`I take one address, and “${truncate(stray, 40)}” stands after it. ${advice}`, [
        "For example: ",
        { kind: "command", name: "follow", args: "example.com include:rust digest:daily" },
      ]);
    }
    // A feed's options can be changed while it is paused or its site is down.
    const known = Object.keys(typed).length > 0 && (await followOf(core.store.db, channel, cleanUrl(url)));
    if (known) return followAgain(known, typed, caller, core);
    await checkEach(typed, { channel, directory: caller.directory });
    return followAddress(url, { channel, typed }, caller, core);
  },
  async suggest(name, typed) {
    const suggestions = FOLLOW_OPTIONS.find((option) => option.name === name)?.suggestions ?? [];
    const fitting = suggestions.filter((text) => text.startsWith(typed.toLowerCase()));
    return (fitting.length > 0 ? fitting : [truncate(typed, 75)]).map((value) => ({ label: value, value }));
  },
};

export const chooseFeed: Action = {
  name: "choose-feed",
  async run({ caller, args, choice }, core) {
    const offer = await loadControlState<Offer>(core.store.db, caller.account, args[0], Date.now());
    const chosen = offer?.choices[Number(choice)];
    if (!offer || !chosen)
      throw new Refusal(["That choice has expired. Run ", { kind: "command", name: "follow" }, " again."]);
    await requireManage(caller, offer.channel);
    return followAddress(chosen.url, offer, caller, core);
  },
};

async function followAddress(address: string, { typed, ...wish }: Wish, caller: Caller, core: Core): Promise<Reply> {
  const channel = orRefuse(await caller.directory.prepare(wish.channel));
  const tooFast = await consumeFetchLimit(core.store, caller.account, core.settings.MAX_FETCHES_PER_MINUTE);
  if (tooFast) return answer(tooFast);
  const found = await core.fetcher.find(address);
  if (found.kind === "failed") return answer(found.message);
  if (found.kind === "feed") return followFeed(found, { channel, typed }, caller, core);
  const offer: Offer = { channel, typed, choices: found.choices.slice(0, 25) };
  const memo = await core.store.write((db) => saveControlState(db, caller.account, offer, Date.now()));
  return { kind: "message", message: choiceMessage(offer.choices, memo) };
}

async function followFeed(fetched: FetchedFeed, { channel, typed }: Wish, caller: Caller, core: Core): Promise<Reply> {
  const { store, settings, jobs } = core;
  const known = Object.keys(typed).length > 0 && (await followOf(store.db, channel, fetched.url));
  if (known) return followAgain(known, typed, caller, core);
  const options = await readChanges(typed, { channel, directory: caller.directory, present: {} });
  const document = await prepareDocument(fetched.feed);
  const result = await store.write(async (db) => {
    const now = Date.now();
    const made = await addFollow(db, { channel, options, by: caller.account, fetched, document }, settings, now);
    if (made.kind === "added") made.queued.push(await confirmInChannel(db, made.follow, caller, now));
    return made;
  });
  if (result.kind === "refused") return answer(result.reason);
  wakeChannels(jobs, result.queued);
  const { follow } = result;
  if (result.kind === "present") return followAgain(follow, typed, caller, core);
  const subject = [named(follow), ...elsewhere(caller, channel)];
  if (result.kind === "resumed") {
    await changeAndTell(core, caller, channel, async () => ["resumed ", named(follow), "."]);
    return withEdit(follow, [{ kind: "text", text: ["Resumed ", ...subject, ", which was already followed."] }]);
  }
  const how = phrasesOf(options).length > 0 ? [": ", ...joined(phrasesOf(options), " · ")] : [];
  const effects = await effectsOf(store.db, follow.feedId, options, options);
  const hint = await forumHint(caller, channel);
  return withEdit(follow, [{ kind: "text", text: ["Following ", ...subject, ...how, "."] }, ...effects, ...hint]);
}

async function forumHint({ directory }: Caller, channel: ChannelRef): Promise<Block[]> {
  const forum = (await directory.describe(channel).catch(() => null))?.forum;
  if (!forum) return [];
  const text: Span[] = [
    "Entries will arrive inside this one forum post. For a new post for each, follow it with the option “channel” set to ",
    { kind: "channel", id: forum.id },
    ".",
  ];
  return [{ kind: "note", text }];
}

async function followOf(db: Db, channel: ChannelRef, url: string | null): Promise<Follow | undefined> {
  const feed = url && (await findFeed(db, url));
  return feed ? (await listFollows(db, { ...inChannel(channel), feedId: feed.id }))[0] : undefined;
}

async function followAgain(follow: Follow, typed: Typed, caller: Caller, core: Core): Promise<Reply> {
  const [where = " here", ...rest] = elsewhere(caller, follow.channel);
  const ending = Object.keys(typed).length > 0 ? ", with those options." : ".";
  const same: Block = { kind: "text", text: [named(follow), " is already followed", where, ...rest, ending] };
  const paused: Block[] = follow.paused ? [{ kind: "note", text: "It is still paused. Resume is under Edit." }] : [];
  return withEdit(follow, [...((await changeFollow(follow, typed, caller, core)) ?? [same]), ...paused]);
}

async function confirmInChannel(db: Db, follow: Follow, caller: Caller, now: number): Promise<ChannelToWake> {
  const { options } = follow;
  const sample = await newestPassing(db, follow.feedId, options);
  const arrive = options.digest ? `arrive here in a digest ${describeSchedule(options.digest)}` : "arrive here";
  const filtered = isFiltered(options);
  const promise = sample
    ? `New entries ${filtered ? "that pass its filter " : ""}will ${arrive}, like ${filtered ? "this one" : "its latest"}:`
    : filtered
      ? `Nothing in it passes the filter for now; new entries that do will ${arrive}.`
      : `It is empty for now; new entries will ${arrive}.`;
  const lead: Block[] = [{ kind: "text", text: [`${caller.name} followed `, named(follow), `. ${promise}`] }];
  return queuePost(
    db,
    follow.channel,
    { ...sample, followId: follow.id, lead, kind: sample ? "sample" : "notice" },
    now,
  );
}

function withEdit(follow: Follow, blocks: Block[]): Reply {
  const controls = [editButton(follow, { where: follow.channel.id, page: 0, search: "" })];
  return { kind: "message", message: fitted([...blocks, { kind: "controls", controls }]) };
}

function choiceMessage(choices: FeedChoice[], memo: string): Message {
  const menu = choices.map(({ url, title }, index) => ({
    label: truncate(title ?? redactUrl(url), 75),
    value: String(index),
    description: title ? truncate(redactUrl(url), 75) : undefined,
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
